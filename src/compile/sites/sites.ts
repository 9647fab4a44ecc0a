import type { CallExpression, Class, Node } from 'oxc-parser'
import type { BodyFacts, InjectedVariable } from '../../metadata/body-facts.js'
import {
  type ClassMetadata,
  type FunctionMetadata,
  isClassKind,
  type Parameter,
  type Type,
} from '../../metadata/model.js'
import type { Inquiry } from '../emit/inquiry.js'
import { KEYED_FUNCTIONS } from '../link/known-modules.js'
import { scopeInside } from '../source/inner-scope.js'
import type { Scope } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { pathOf, unwrap } from '../source/syntax.js'
import { bounded } from '../types/basics.js'
import type { Declared } from '../types/declared.js'
import { constructorsOf } from '../types/parameters.js'
import { placeOf } from '../types/questions.js'
import type { TypeReader } from '../types/type-reader.js'
import { Implementations } from './implementations.js'
import { type Declarator, declaratorOf } from './injected-variables.js'
import { withListedKeys } from './listed-keys.js'
import type { Found, Survey } from './survey.js'
import { TestSources } from './test-sources.js'
import type { Traced, Tracer } from './tracer.js'
import { lostParameter, typeAsValue, unreadMock } from './warnings.js'

/**
 * A site is a class, callback or call in the file being compiled to which the compile step attaches metadata for the
 * run time. This is the site's syntax node together with that metadata.
 */
export interface Site extends Partial<Omit<ClassMetadata, 'declaration' | 'fields'>>, Found<Node> {
  /**
   * Besides a class, a site can be:
   * - `callback`: a function with injected parameters, as in `it('pays', (till: Till) => …)`.
   * - `call`: a call such as `bind<Clock>()` or `h.inject<Till>()`, or the list of keys before a test's function.
   * - `plain-test`: the function that is given to the runner's own `it`.
   */
  readonly kind: 'class' | 'callback' | 'call' | 'plain-test'
  readonly at: string
  readonly declaration?: Declared
  readonly fields?: readonly Parameter[]
  readonly typeArgument?: Type
  /**
   * Whether the site asks for objects of the types that it names, as a test's parameters do. The parameters of a
   * constructor or a provider do not ask: they are dependencies.
   */
  readonly asks?: boolean
  /** For a method that is passed by name, the expression that is to be its `this`: `shop` in `toFactory(shop.open)`. */
  readonly receiver?: Node
  /** For a test or hook: what its body does with the injected objects, for the guards. */
  readonly facts?: BodyFacts
  /**
   * For a call of `inject`: `variable` is what the run time is told of its variable, and `declarator` is the syntax.
   */
  readonly variable?: InjectedVariable
  readonly declarator?: Declarator
}

/** What a function with injected parameters is for. A provider is given to `toFactory`, `decorate` or `intercept`. */
type Role = 'test' | 'hook' | 'provider' | 'invoked'

/** The functions whose callback is a provider. Its parameters are dependencies, like a constructor's. */
const PROVIDING = ['toFactory', 'decorate', 'intercept']
const HOOKS = ['beforeEach', 'afterEach']
const MOCKING = ['mock', 'mocked', 'bindMock', 'sample']

/** Decides which classes, callbacks and calls get metadata. */
export class SiteFinder {
  readonly sites: Site[] = []
  readonly warnings: string[] = []
  readonly #implementations: Implementations
  readonly #sources: TestSources

  constructor(
    main: SourceFile,
    private readonly reader: TypeReader,
    private readonly tracer: Tracer,
    private readonly inquiry: Inquiry,
    private readonly survey: Survey,
  ) {
    this.#sources = new TestSources(tracer, survey.calls)
    this.#implementations = new Implementations(main, reader.linker.snapshot, reader.linker)
  }

  find(): this {
    const injects: Found<CallExpression>[] = []
    for (const found of this.survey.classes) this.#addClass(found)
    for (const found of this.survey.calls) {
      const callee = this.tracer.callee(found.node, found.scope)
      if (callee.is === 'inject') injects.push(found)
      else this.#visitCall(found, callee)
    }
    // Calls of `inject` come last, since a variable's facts depend on which of its mentions are inside tests.
    for (const found of injects) this.sites.push(this.#inject(found))
    return this
  }

  #addClass(found: Found<Class>): void {
    const { node, scope: outer } = found
    const { reader } = this
    const scope = outer.generic(node)
    const implementation = constructorsOf(node).find(each => each.value.body)
    const base = reader.baseOf(node, scope)
    const interfaces = node.implements?.map(each => reader.reference(each.expression, each.typeArguments, scope, each))
    this.sites.push({
      ...found,
      kind: 'class',
      at: scope.file.placeOf(node.id ?? node),
      declaration: reader.declarations.ofClass(node, outer),
      parameters: implementation && withListedKeys(reader.parameters.list(implementation.value.params, scope), node),
      constructorAccess: implementation?.accessibility ?? undefined,
      base: base && bounded(base),
      interfaces: interfaces?.flatMap(type => (type && bounded(type)) ?? []),
      decorators: reader.parameters.decorators(node.decorators, outer),
      fields: reader.parameters.fields(node, scope),
    })
  }

  #visitCall(found: Found<CallExpression>, callee: Traced): void {
    const args = found.node.arguments
    if (callee.is === 'test') this.#addTest(found)
    else if (callee.is === 'injecting') {
      const role = HOOKS.includes(callee.name) ? 'hook' : PROVIDING.includes(callee.name) ? 'provider' : 'invoked'
      this.sites.push(...this.#callbacks(found, args, role))
    } else if (callee.is === 'plain-test') {
      if (!callee.givesArguments) this.warnings.push(...lostParameter(this.reader, found, 'it'))
      this.#addPlainTest(found)
    } else if (callee.is === 'plain-hook') this.warnings.push(...lostParameter(this.reader, found, callee.name))
    else if (callee.is === 'injig' && KEYED_FUNCTIONS.includes(callee.name)) {
      if (PROVIDING.includes(callee.name)) this.sites.push(...this.#callbacks(found, args, 'provider'))
      this.warnings.push(...typeAsValue(this.reader, found, callee.name))
      const site = this.#call(found, callee.name)
      if (callee.name === 'mock') this.warnings.push(...unreadMock(this.inquiry, site.typeArgument, site.at))
      this.sites.push(site)
    }
  }

  #addTest(call: Found<CallExpression>): void {
    for (const site of this.#callbacks(call, call.node.arguments.slice(1), 'test')) {
      const parameters = site.parameters?.map(each => ({
        ...each,
        ...this.#implementations.of(each.type),
      }))
      this.sites.push({ ...site, parameters })
    }
  }

  /** In a file that uses `inject`, the guards watch the runner's own tests too. */
  #addPlainTest(call: Found<CallExpression>): void {
    for (const { node, facts } of this.#sources.ofPlainTest(call)) {
      this.sites.push({ ...call, node, kind: 'plain-test', at: call.scope.file.placeOf(node), facts })
    }
  }

  #inject(call: Found<CallExpression>): Site {
    const { node, scope } = call
    const declarator = declaratorOf(call)
    // A call that initialises no variable throws at run time. It gets only its file and line, for that error.
    if (!declarator) return { ...call, kind: 'call', at: scope.file.placeOf(node) }
    const site = this.#call(call, 'inject', node.arguments.length === 0 ? declarator.annotation : undefined)
    const variable = this.#sources.variableOf(declarator)
    const { typeArgument: type, at } = site
    const plain = { optional: false, hasDefault: false, rest: false, decorators: [] }
    const parameter = { ...plain, name: variable.name, type, at, ...this.#implementations.of(type) }
    return { ...site, typeArgument: undefined, parameters: [parameter], variable, declarator }
  }

  #callbacks(call: Found<CallExpression>, args: readonly Node[], role: Role): Site[] {
    return args.flatMap((node, index): Site | Site[] => {
      const callback = this.#callback(node, call.scope)
      const receiver = receiverOf(node)
      if (!callback) return []
      const facts = role === 'test' || role === 'hook' ? this.#sources.factsOf(node, call.scope, role) : undefined
      // A test with no parameters may still use the objects of hooks and variables, so the guards need its facts.
      if (callback.parameters.length === 0 && !receiver && !(facts && role === 'test')) return []
      // In `it('pays', [Till], till => …)`, the list gives the keys, so the callback needs no types from here. Wrapping
      // the callback would also stop TypeScript from inferring `till` from the list. So the facts go on the list.
      const before = args[index - 1]
      const list = before && unwrap(before)
      if (list?.type === 'ArrayExpression' && !receiver && callback.parameters.some(({ type }) => !type)) {
        return facts ? { ...call, node: list, kind: 'call', at: callback.at, facts } : []
      }
      return { ...call, ...callback, node, kind: 'callback', asks: role !== 'provider', receiver, facts }
    })
  }

  /**
   * The parameters of a callback, read from its source. If that cannot be found or lacks annotations, as for a method
   * or for `const make: Maker = clock => …`, the checker gives them from the callback's type.
   */
  #callback(node: Node, scope: Scope): FunctionMetadata | undefined {
    const traced = this.tracer.trace(node, scope)
    const written = traced.is === 'function' ? traced : undefined
    const callback = written && {
      at: written.scope.file.placeOf(written.node),
      parameters: this.reader.parameters.list(written.node.params, scopeInside(written.node, written.scope)),
    }
    const isComplete = callback?.parameters.every(({ type }) => type) && node.type !== 'TSInstantiationExpression'
    const inferred = !isComplete && isNamedForGood(node, scope) && this.inquiry.functionAt(placeOf(node, scope.file))
    if (!inferred || inferred.isOverloaded || inferred.parameters.some(each => each.isPassedOn)) return callback
    // The written parameters count first: a function may take fewer than its type has, and annotate some more exactly.
    const parameters = callback?.parameters.map((each, index) => {
      const isOwn = each.type && node.type !== 'TSInstantiationExpression'
      return isOwn ? each : { ...each, type: inferred.parameters[index]?.type }
    })
    return callback && parameters ? { ...callback, parameters } : { at: inferred.at, parameters: inferred.parameters }
  }

  /** `annotation` is the type to read if the call has no type argument. */
  #call(found: Found<CallExpression>, name: string, annotation?: Node): Site {
    const { node, scope } = found
    const written = node.typeArguments?.params[0] ?? annotation
    const named = node.arguments[0] && this.reader.instanceOf(node.arguments[0], null, scope)
    const declaration = named?.kind === 'declared' ? (named.declaration as Declared) : undefined
    // Any export of an untyped package is taken for a class, though it may be a token. That does no harm, because the
    // run time reads `declaration` only if the argument is a function.
    return {
      ...found,
      kind: 'call',
      asks: !MOCKING.includes(name),
      at: scope.file.placeOf(node),
      typeArgument: written && this.reader.readWhole(written, scope),
      declaration: declaration && isClassKind(declaration) ? declaration : undefined,
    }
  }
}

function receiverOf(callback: Node): Node | undefined {
  const node = callback.type === 'ChainExpression' ? undefined : unwrap(callback)
  return node?.type === 'MemberExpression' && node.object.type !== 'Super' ? node.object : undefined
}

/**
 * Whether an expression names a constant or a method, as `shop.open` and `shop.open.bind(shop)` do. A `let` or a
 * parameter does not count, because it may come to hold a function with other parameters.
 */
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
