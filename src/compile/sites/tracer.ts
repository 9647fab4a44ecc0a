import type { CallExpression, Node } from 'oxc-parser'
import { isInjig, isRunner, RUNNER_TESTS } from '../link/known-modules.js'
import type { Linker, Target } from '../link/linker.js'
import { scopeInside } from '../source/inner-scope.js'
import type { Binding, Scope } from '../source/scope.js'
import {
  type AnyFunction,
  annotationOf,
  isClass,
  isFunction,
  keyName,
  pathOf,
  stringOf,
  unwrap,
} from '../source/syntax.js'
import { spellingOf } from './uses.js'

/** What kind of value an expression has, as far as the source shows. */
export type Traced =
  | { readonly is: 'injig'; readonly name: string }
  | { readonly is: 'function'; readonly node: AnyFunction; readonly scope: Scope }
  | { readonly is: 'object'; readonly node: Extract<Node, { type: 'ObjectExpression' }>; readonly scope: Scope }
  | { readonly is: 'module'; readonly target: Target }
  /** What `harness()` or `h.with(…)` gives. */
  | { readonly is: 'harness' }
  /** A harness's `inject`. */
  | { readonly is: 'inject' }
  /** What a harness's `inject` gives. As with `unknown`, its members are judged by their names: see `bySpelling`. */
  | { readonly is: 'injected' }
  /** A harness's `it`, or anything chained from it, such as `it.skip` or `it.with(…)`. */
  | { readonly is: 'test' }
  /** A function whose callback has injected parameters, such as a harness's hook, `toFactory` or `invoke`. */
  | { readonly is: 'injecting'; readonly name: string }
  /** The runner's own `it`. `givesArguments` is set if its chain may have a table or fixtures for the callback. */
  | { readonly is: 'plain-test'; readonly givesArguments?: boolean }
  /** The runner's own hook, which injects nothing. */
  | { readonly is: 'plain-hook'; readonly name: string }
  /** A value whose calls get no metadata, such as a class or another library's export. */
  | { readonly is: 'foreign' }
  /** A value that cannot be followed, such as a parameter. It may be a harness, so its members go to `bySpelling`. */
  | { readonly is: 'unknown' }

const UNKNOWN: Traced = { is: 'unknown' }
const FOREIGN: Traced = { is: 'foreign' }
const HARNESS: Traced = { is: 'harness' }
const INJECT: Traced = { is: 'inject' }
const INJECTING = ['beforeEach', 'afterEach', 'toFactory', 'invoke', 'decorate', 'intercept']
/** Members of the runner's `it` after which a callback's parameters are a row's values or fixtures. */
const GIVING_ARGUMENTS = ['each', 'for', 'extend', 'prop']
const RUNNER_HOOKS = ['beforeEach', 'afterEach', 'beforeAll', 'afterAll']
/** Members of the runner's `it` that declare no test. */
const NOT_TESTS = [
  'describe',
  'suite',
  'override',
  'scoped',
  'aroundEach',
  'aroundAll',
  'mock',
  'before',
  'after',
  ...RUNNER_HOOKS,
]
const LOADERS = /^(require|(jest|vi)\.(requireActual|importActual))$/
const LONGEST_CHAIN = 200

/** Follows an expression back to where its value comes from. */
export class Tracer {
  readonly #bindings = new Map<Binding, Traced>()
  readonly #results = new Map<AnyFunction, Traced>()
  #depth = 0

  constructor(private readonly linker: Linker) {}

  trace(node: Node, scope: Scope): Traced {
    if (this.#depth >= LONGEST_CHAIN) return UNKNOWN
    this.#depth++
    const traced = this.#trace(unwrap(node), scope)
    this.#depth--
    return traced
  }

  /**
   * Traces the function that a call calls. Many libraries have a method named `inject`, and the argument that the
   * compile step adds could change what such a method does. So on an unknown object, `inject` counts as a harness's
   * only with a type argument and no arguments: `h.inject<Till>()` does, and `app.inject(request)` does not.
   */
  callee(node: CallExpression, scope: Scope): Traced {
    const traced = this.trace(node.callee, scope)
    const isDoubtful = traced.is === 'unknown' && node.typeArguments && node.arguments.length === 0
    return isDoubtful && spellingOf(node.callee).at(-1) === 'inject' ? INJECT : traced
  }

  /**
   * Whether a variable is declared as in `const till = h.inject<Till>()`, in this file or in the file it is imported
   * from.
   */
  isFilledByInject({ name, scope, reference, value }: Binding): boolean {
    if (reference) return this.#ofTarget(this.linker.resolve([name], scope, 'value'), name).is === 'injected'
    return value?.node?.type === 'CallExpression' && this.callee(value.node, scope).is === 'inject'
  }

  #trace(node: Node, scope: Scope): Traced {
    if (isFunction(node)) return { is: 'function', node, scope }
    if (isClass(node)) return FOREIGN
    switch (node.type) {
      case 'Identifier':
        return this.#ofTarget(this.linker.resolve([node.name], scope, 'value'), node.name)
      case 'MemberExpression': {
        const name = keyName(node.property, node.computed)
        const holder = this.trace(node.object, scope)
        return name === undefined ? (holder.is === 'test' ? holder : UNKNOWN) : this.#member(holder, name)
      }
      case 'CallExpression':
        if (LOADERS.test(pathOf(node.callee)?.join('.') ?? '')) return this.#loaded(node.arguments[0], scope)
        return this.#resultOf(this.callee(node, scope))
      case 'TaggedTemplateExpression':
        return this.#resultOf(this.trace(node.tag, scope))
      case 'ImportExpression':
        return this.#loaded(node.source, scope)
      case 'AwaitExpression':
        return this.trace(node.argument, scope)
      case 'LogicalExpression':
      case 'ConditionalExpression': {
        const sides = node.type === 'LogicalExpression' ? [node.left, node.right] : [node.consequent, node.alternate]
        const branches = sides.map(each => this.trace(each, scope))
        if (branches.every(({ is }) => is === 'plain-test')) return { is: 'plain-test', givesArguments: true }
        const isForeign = branches.every(({ is }) => is === 'plain-test' || is === 'plain-hook' || is === 'foreign')
        return branches.find(isOfHarness) ?? (isForeign ? FOREIGN : UNKNOWN)
      }
      case 'ObjectExpression':
        return { is: 'object', node, scope }
      default:
        return UNKNOWN
    }
  }

  /** A helper may give a harness or its `it`, as in `const slow = () => h.it.skipIf(isQuick)`. */
  #resultOf(callee: Traced): Traced {
    if (callee.is === 'test' || callee.is === 'plain-test') return callee
    if (callee.is === 'inject') return { is: 'injected' }
    if (callee.is === 'injig' && callee.name === 'harness') return HARNESS
    if (callee.is !== 'function') return UNKNOWN
    const known = this.#results.get(callee.node)
    if (known) return known
    this.#results.set(callee.node, UNKNOWN)
    const { body } = callee.node
    const inside = scopeInside(callee.node, callee.scope)
    const last = body?.type === 'BlockStatement' ? body.body.at(-1) : undefined
    const result = body?.type === 'BlockStatement' ? last?.type === 'ReturnStatement' && last.argument : body
    const traced = body && result && this.trace(result, body === result ? inside : scopeInside(body, inside))
    if (traced && isOfHarness(traced)) this.#results.set(callee.node, traced)
    return this.#results.get(callee.node) ?? UNKNOWN
  }

  #loaded(source: Node | undefined, scope: Scope): Traced {
    const specifier = stringOf(source)
    return specifier === undefined ? UNKNOWN : this.#ofTarget(this.linker.resolveImport(specifier, [], scope.file), '')
  }

  #ofTarget(target: Target, spelling: string): Traced {
    switch (target.kind) {
      case 'module':
        return { is: 'module', target }
      case 'global':
        return ofRunner(target.path.join('.'))
      case 'missing':
        return bySpelling(spelling)
      case 'binding':
        return target.rest.reduce((holder, name) => this.#member(holder, name), this.#ofBinding(target.binding))
      case 'external': {
        const { specifier, path } = target.route
        const name = path.filter(each => each !== 'default').join('.')
        if (isInjig(specifier)) return name ? { is: 'injig', name } : { is: 'module', target }
        if (!isRunner(specifier)) return FOREIGN
        // The module `node:test` is itself the function `test`.
        if (!name && specifier === 'node:test') return ofRunner('test')
        return name ? ofRunner(name) : { is: 'module', target }
      }
    }
  }

  #ofBinding(binding: Binding): Traced {
    const known = this.#bindings.get(binding)
    if (known) return known
    this.#bindings.set(binding, UNKNOWN)
    const traced = this.#ofValue(binding)
    this.#bindings.set(binding, traced)
    return traced
  }

  #ofValue(binding: Binding): Traced {
    const { value, scope, name } = binding
    if (scope.file.isInPackage) return FOREIGN
    if (!value) return binding.namespace ? { is: 'module', target: { kind: 'binding', binding, rest: [] } } : UNKNOWN
    const start = value.node ? this.trace(value.node, scope) : isTypedAsHarness(binding) ? HARNESS : UNKNOWN
    const traced = value.path.reduce((holder, part) => this.#member(holder, part), start)
    // A variable may hold something else by the time it is used, and metadata for the wrong function would mislead.
    const isDoubtful = value.isReassignable && ['function', 'object', 'injig'].includes(traced.is)
    if (isDoubtful) return traced.is === 'function' ? FOREIGN : UNKNOWN
    return traced.is === 'unknown' ? bySpelling(name) : traced
  }

  #member(holder: Traced, name: string): Traced {
    switch (holder.is) {
      case 'module':
        return this.#ofTarget(this.linker.member(holder.target, name), name)
      case 'test':
        return holder
      case 'plain-test':
        if (NOT_TESTS.includes(name)) return FOREIGN
        return GIVING_ARGUMENTS.includes(name) ? { is: 'plain-test', givesArguments: true } : holder
      case 'harness':
        if (name === 'with') return { is: 'injig', name: 'harness' }
        return name === 'inject' ? INJECT : bySpelling(name)
      case 'injected':
      case 'unknown':
        return bySpelling(name)
      case 'object': {
        const last = holder.node.properties.findLast(
          each => each.type === 'SpreadElement' || keyName(each.key, each.computed) === name,
        )
        const traced =
          last?.type === 'Property' && last.kind === 'init' ? this.trace(last.value, holder.scope) : UNKNOWN
        return traced.is === 'unknown' ? bySpelling(name) : traced
      }
      default:
        return FOREIGN
    }
  }
}

function isOfHarness({ is }: Traced): boolean {
  return is === 'test' || is === 'harness'
}

/** A parameter such as `h: Harness<…>` or `h: ReturnType<typeof harness>`. */
function isTypedAsHarness({ value, scope }: Binding): boolean {
  const annotation = value?.written && annotationOf(value.written)
  return !!annotation && /^(Harness<|ReturnType<typeof harness>)/.test(scope.file.excerpt(annotation))
}

function ofRunner(name: string): Traced {
  if (RUNNER_TESTS.includes(name)) return { is: 'plain-test' }
  return RUNNER_HOOKS.includes(name) ? { is: 'plain-hook', name } : FOREIGN
}

/**
 * Guesses from its name alone what a value is, when it cannot be followed: a parameter named `it` is a harness's `it`.
 */
function bySpelling(name: string): Traced {
  if (name === 'it' || name === 'test') return { is: 'test' }
  return INJECTING.includes(name) ? { is: 'injecting', name } : UNKNOWN
}
