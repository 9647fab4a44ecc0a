import type { CallExpression, Class, Node } from 'oxc-parser'
import {
  type ClassMetadata,
  type FunctionMetadata,
  isClassKind,
  type Parameter,
  type Type,
} from '../../metadata/model.js'
import { KEYED_FUNCTIONS } from '../link/known-modules.js'
import { scopeInside } from '../source/inner-scope.js'
import type { Scope } from '../source/scope.js'
import type { Snapshot } from '../source/snapshot.js'
import { pathOf, unwrap } from '../source/syntax.js'
import { bounded } from '../types/basics.js'
import type { Declared } from '../types/declared.js'
import { constructorsOf } from '../types/parameters.js'
import type { TypeReader } from '../types/type-reader.js'
import { Implementations } from './implementations.js'
import { withListedKeys } from './listed-keys.js'
import type { Found, Survey } from './survey.js'
import type { Tracer } from './tracer.js'
import { lostParameter, typeAsValue } from './warnings.js'

/** A place in the compiled file that gets metadata, and that metadata. */
export interface Site extends Partial<Omit<ClassMetadata, 'declaration' | 'fields'>>, Found<Node> {
  readonly kind: 'class' | 'callback' | 'call'
  readonly at: string
  readonly declaration?: Declared
  readonly fields?: readonly Parameter[]
  readonly typeArgument?: Type
  /** Whether it asks for the objects that it names, as a test does, rather than depending on them. */
  readonly asks?: boolean
  /** Whether it makes data of its type argument, and so needs the members at every depth. */
  readonly samples?: boolean
  /** For a method that is passed by name, the expression that is to be its `this`. */
  readonly receiver?: Node
}

/** The parameters of their callbacks are dependencies. */
const PROVIDING = ['toFactory', 'decorate', 'intercept']
const MOCKING = ['mock', 'mocked', 'bindMock', 'sample']

/** Decides which classes, callbacks and calls get metadata. */
export class SiteFinder {
  readonly sites: Site[] = []
  readonly warnings: string[] = []
  readonly #implementations: Implementations

  constructor(
    private readonly reader: TypeReader,
    private readonly tracer: Tracer,
    snapshot: Snapshot,
  ) {
    this.#implementations = new Implementations(snapshot, reader.linker)
  }

  find({ classes, calls }: Survey): this {
    for (const found of classes) this.#addClass(found)
    for (const found of calls) this.#visitCall(found)
    return this
  }

  #addClass(found: Found<Class>): void {
    const { node, scope: outer } = found
    const { reader } = this
    const scope = outer.generic(node)
    const implementation = constructorsOf(node).find(each => each.value.body)
    const base = reader.shapes.baseOf(node, scope)
    const interfaces = node.implements?.map(each => reader.reference(each.expression, each.typeArguments, scope, each))
    this.sites.push({
      ...found,
      kind: 'class',
      at: scope.file.placeOf(node.id ?? node),
      declaration: reader.declarations.ofClass(node, outer),
      parameters: implementation && withListedKeys(reader.parameters.list(implementation.value.params, scope), node),
      constructorAccess: implementation?.accessibility ?? undefined,
      base: base && bounded(base),
      interfaces: interfaces?.flatMap(type => bounded(type) ?? []),
      decorators: reader.parameters.decorators(node.decorators, outer),
      fields: reader.parameters.fields(node, scope),
    })
  }

  #visitCall(found: Found<CallExpression>): void {
    const callee = this.tracer.trace(found.node.callee, found.scope)
    const args = found.node.arguments
    if (callee.is === 'test') this.#addTest(found)
    else if (callee.is === 'injecting')
      this.sites.push(...this.#callbacks(found, args, !PROVIDING.includes(callee.name)))
    else if (callee.is === 'plain-test') this.warnings.push(...lostParameter(this.reader, found, 'it'))
    else if (callee.is === 'plain-hook') this.warnings.push(...lostParameter(this.reader, found, callee.name))
    else if (callee.is === 'injig' && KEYED_FUNCTIONS.includes(callee.name)) {
      if (PROVIDING.includes(callee.name)) this.sites.push(...this.#callbacks(found, args, false))
      this.warnings.push(...typeAsValue(this.reader, found, callee.name))
      this.#addCall(found, callee.name)
    }
  }

  #addTest(call: Found<CallExpression>): void {
    for (const site of this.#callbacks(call, call.node.arguments.slice(1), true)) {
      const parameters = site.parameters?.map(each => ({
        ...each,
        ...this.#implementations.of(each.type),
      }))
      this.sites.push({ ...site, parameters })
    }
  }

  #callbacks(call: Found<CallExpression>, args: readonly Node[], asks: boolean): Site[] {
    return args.flatMap((node, index) => {
      const callback = this.#callback(node, call.scope)
      const receiver = receiverOf(node)
      if (!callback || (callback.parameters.length === 0 && !receiver)) return []
      // After an explicit list the types add nothing, and wrapping would hide the list from the type checker.
      const before = args[index - 1]
      const isListed = before && unwrap(before).type === 'ArrayExpression'
      if (isListed && !receiver && callback.parameters.some(({ type }) => !type)) return []
      return { ...call, ...callback, node, kind: 'callback', asks, receiver }
    })
  }

  /** The function as it is written; or else, for a method or an annotated constant, as its type has it. */
  #callback(node: Node, scope: Scope): FunctionMetadata | undefined {
    const traced = this.tracer.trace(node, scope)
    const written = traced.is === 'function' ? traced : undefined
    const callback = written && {
      at: written.scope.file.placeOf(written.node),
      parameters: this.reader.parameters.list(written.node.params, scopeInside(written.node, written.scope)),
    }
    const isComplete = callback?.parameters.every(({ type }) => type) && node.type !== 'TSInstantiationExpression'
    const inferred = !isComplete && isNamedForGood(node, scope) && this.reader.inference.functionOf(node, scope)
    // A wrapper's `...args` say nothing of what it passes on.
    const isWrapper = (each: Parameter) =>
      each.rest && (each.type?.kind !== 'array' || each.type.of.kind === 'primitive')
    if (!inferred || inferred.parameters.some(isWrapper)) return callback
    // A function may take fewer parameters than its type has, and annotate some of them more exactly.
    const parameters = callback?.parameters.map((each, index) => {
      const isOwn = each.type && node.type !== 'TSInstantiationExpression'
      return isOwn ? each : { ...each, type: inferred.parameters[index]?.type }
    })
    return callback && parameters ? { ...callback, parameters } : inferred
  }

  #addCall(found: Found<CallExpression>, name: string): void {
    const { node, scope } = found
    const written = node.typeArguments?.params[0]
    const named = node.arguments[0] && this.reader.instanceOf(node.arguments[0], null, scope)
    const declaration = named?.kind === 'declared' ? (named.declaration as Declared) : undefined
    // An untyped package's export may be a token as well as a class, but then it is no function and this is not read.
    this.sites.push({
      ...found,
      kind: 'call',
      asks: !MOCKING.includes(name),
      samples: name === 'sample',
      at: scope.file.placeOf(node),
      typeArgument: written && this.reader.readWhole(written, scope),
      declaration: declaration && isClassKind(declaration) ? declaration : undefined,
    })
  }
}

function receiverOf(callback: Node): Node | undefined {
  const node = callback.type === 'ChainExpression' ? undefined : unwrap(callback)
  return node?.type === 'MemberExpression' && node.object.type !== 'Super' ? node.object : undefined
}

/** Whether an expression names a constant or a method, bound or not. A variable may come to hold another function. */
function isNamedForGood(expression: Node, scope: Scope): boolean {
  const node = unwrap(expression)
  if (node.type === 'CallExpression') {
    const { callee } = node
    return (
      callee.type === 'MemberExpression' &&
      pathOf(callee.property)?.[0] === 'bind' &&
      isNamedForGood(callee.object, scope)
    )
  }
  const [name] = pathOf(node) ?? []
  if (name === undefined) return node.type === 'MemberExpression'
  const { isReassignable, written } = scope.lookup(name, 'value')?.value ?? {}
  return !isReassignable && (!written || written.type === 'VariableDeclarator')
}
