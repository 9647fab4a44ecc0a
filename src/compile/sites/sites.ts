import type { CallExpression, Class, Node } from 'oxc-parser'
import type { ClassMetadata, Parameter, Type } from '../../inject/metadata/model.js'
import { printType } from '../../inject/metadata/print.js'
import { KEYED_FUNCTIONS } from '../link/known-modules.js'
import { scopeInside } from '../source/inner-scope.js'
import { isFunction, unwrap } from '../source/syntax.js'
import { bounded } from '../types/basics.js'
import { type Declared, isClassKind } from '../types/declared.js'
import { constructorsOf } from '../types/parameters.js'
import type { TypeReader } from '../types/type-reader.js'
import type { Found, Survey } from './survey.js'
import type { Tracer } from './tracer.js'

/** A place in the compiled file that gets metadata, and that metadata. */
export interface Site extends Partial<Omit<ClassMetadata, 'declaration' | 'fields'>>, Found<Node> {
  readonly kind: 'class' | 'callback' | 'call'
  readonly at: string
  readonly declaration?: Declared
  readonly fields?: readonly Parameter[]
  readonly typeArgument?: Type
  /** Whether it asks for the objects that it names, as a test does, rather than depending on them. */
  readonly asks?: boolean
}

/** Decides which classes, callbacks and calls get metadata. */
export class SiteFinder {
  readonly sites: Site[] = []
  readonly warnings: string[] = []

  constructor(
    private readonly reader: TypeReader,
    private readonly tracer: Tracer,
  ) {}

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
      parameters: implementation && reader.parameters.list(implementation.value.params, scope),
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
    if (callee.is === 'test') this.#addCallbacks(found, args.slice(1))
    else if (callee.is === 'injecting') this.#addCallbacks(found, args)
    else if (callee.is === 'plain-test') this.#checkPlainTest(found)
    else if (callee.is === 'injig' && KEYED_FUNCTIONS.includes(callee.name)) {
      if (callee.name === 'decorate' || callee.name === 'intercept') this.#addCallbacks(found, args)
      this.#addCall(found)
    }
  }

  #addCallbacks(call: Found<CallExpression>, args: readonly Node[]): void {
    for (const [index, node] of args.entries()) {
      const callback = this.tracer.trace(node, call.scope)
      if (callback.is !== 'function' || callback.node.params.length === 0) continue
      const parameters = this.reader.parameters.list(callback.node.params, scopeInside(callback.node, callback.scope))
      // After an explicit list the types add nothing, and wrapping would hide the list from the type checker.
      const before = args[index - 1]
      if (before && unwrap(before).type === 'ArrayExpression' && parameters.some(({ type }) => !type)) continue
      this.sites.push({
        ...call,
        node,
        kind: 'callback',
        asks: true,
        at: callback.scope.file.placeOf(callback.node),
        parameters,
      })
    }
  }

  #addCall(found: Found<CallExpression>): void {
    const { node, scope } = found
    const written = node.typeArguments?.params[0]
    const named = node.arguments[0] && this.reader.instanceOf(node.arguments[0], null, scope)
    const declaration = named?.kind === 'declared' ? (named.declaration as Declared) : undefined
    // An untyped package's export may be a token as well as a class, but then it is no function and this is not read.
    this.sites.push({
      ...found,
      kind: 'call',
      asks: true,
      at: scope.file.placeOf(node),
      typeArgument: written && this.reader.readWhole(written, scope),
      declaration: declaration && isClassKind(declaration) ? declaration : undefined,
    })
  }

  #checkPlainTest({ node, scope }: Found<CallExpression>): void {
    const callback = node.typeArguments ? undefined : node.arguments.slice(1).map(unwrap).find(isFunction)
    if (!callback) return
    const parameters = this.reader.parameters.list(callback.params, scopeInside(callback, scope))
    const lost = parameters.find(({ name, type }, position) => name && type && isMeantForInjection(type, position))
    if (!lost?.type) return
    this.warnings.push(
      `${lost.at}: parameter "${lost.name}" (${printType(lost.type)}) will not be injected, as this is the runner's own it. ` +
        'Use the one from injig: const { it } = harness()',
    )
  }
}

function isMeantForInjection(type: Type, position: number): boolean {
  if (type.kind === 'marker' || type.kind === 'builtin') return true
  if (type.kind !== 'declared' || type.declaration.origin !== 'project') return false
  if (position > 0 || isClassKind(type.declaration)) return true
  // The first may be the project's own name for `done`, or for a context that extends the runner's.
  const { shape } = type.declaration
  return !!shape && !shape.open && !shape.call
}
