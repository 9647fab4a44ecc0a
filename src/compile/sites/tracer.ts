import type { Node } from 'oxc-parser'
import { isInjig, isRunner, RUNNER_TESTS } from '../link/known-modules.js'
import type { Linker, Target } from '../link/linker.js'
import { scopeInside } from '../source/inner-scope.js'
import type { Binding, Scope } from '../source/scope.js'
import { type AnyFunction, isClass, isFunction, keyName, pathOf, stringOf, unwrap } from '../source/syntax.js'

/** What the source tells of a value. */
export type Traced =
  | { readonly is: 'injig'; readonly name: string }
  | { readonly is: 'function'; readonly node: AnyFunction; readonly scope: Scope }
  | { readonly is: 'object'; readonly node: Extract<Node, { type: 'ObjectExpression' }>; readonly scope: Scope }
  | { readonly is: 'module'; readonly target: Target }
  /** A harness's `it`, at any point of its chain. */
  | { readonly is: 'test' }
  /** A hook, `toFactory` or `invoke`. */
  | { readonly is: 'injecting'; readonly name: string }
  /** The runner's own `it`, while nothing in its chain gives the callback other arguments. */
  | { readonly is: 'plain-test' }
  | { readonly is: 'plain-hook'; readonly name: string }
  | { readonly is: 'foreign' }
  /** A parameter or a call's result, a harness included: its members are judged by their spelling. */
  | { readonly is: 'unknown' }

const UNKNOWN: Traced = { is: 'unknown' }
const FOREIGN: Traced = { is: 'foreign' }
const INJECTING = ['beforeEach', 'afterEach', 'toFactory', 'invoke', 'decorate', 'intercept']
const RUNNER_HOOKS = ['beforeEach', 'afterEach', 'beforeAll', 'afterAll']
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
        return this.#resultOf(this.trace(node.callee, scope))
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
        const alike = branches.every(({ is }) => is === 'plain-test' || is === 'plain-hook' || is === 'foreign')
          ? FOREIGN
          : UNKNOWN
        return branches.find(({ is }) => is === 'test') ?? alike
      }
      case 'ObjectExpression':
        return { is: 'object', node, scope }
      default:
        return UNKNOWN
    }
  }

  /** A helper may give a harness's `it`, as in `const slow = () => h.it.skipIf(isQuick)`. */
  #resultOf(callee: Traced): Traced {
    if (callee.is === 'test' || callee.is === 'plain-test') return callee
    if (callee.is !== 'function') return UNKNOWN
    const known = this.#results.get(callee.node)
    if (known) return known
    this.#results.set(callee.node, UNKNOWN)
    const { body } = callee.node
    const inside = scopeInside(callee.node, callee.scope)
    const last = body?.type === 'BlockStatement' ? body.body.at(-1) : undefined
    const result = body?.type === 'BlockStatement' ? last?.type === 'ReturnStatement' && last.argument : body
    const traced = body && result && this.trace(result, body === result ? inside : scopeInside(body, inside))
    if (traced && traced.is === 'test') this.#results.set(callee.node, traced)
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
    const start = value.node ? this.trace(value.node, scope) : UNKNOWN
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
        return ['each', 'for', 'extend', 'prop'].includes(name) ? FOREIGN : holder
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

function ofRunner(name: string): Traced {
  if (RUNNER_TESTS.includes(name)) return { is: 'plain-test' }
  return RUNNER_HOOKS.includes(name) ? { is: 'plain-hook', name } : FOREIGN
}

function bySpelling(name: string): Traced {
  if (name === 'it' || name === 'test') return { is: 'test' }
  return INJECTING.includes(name) ? { is: 'injecting', name } : UNKNOWN
}
