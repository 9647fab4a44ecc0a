import type { AnyClass, Type } from '../../metadata/model.js'
import type { KeyLike } from '../keys/types.js'
import type { Place } from '../place.js'
import type { Callable } from '../points/function-points.js'

/**
 * A module that is not an array: what `bind`, `override`, `when` and the like give. It has no members to use. Name this
 * type as the result of a helper.
 *
 * @example
 * ```ts
 * import { bind, type ModuleDeclaration } from 'injig'
 * import type { Audit } from './shop.js'
 *
 * function silentAudit(): ModuleDeclaration {
 *   return bind<Audit>().toValue({ record() {} })
 * }
 * ```
 */
export interface ModuleDeclaration {
  readonly '~injig': 'module'
}

/**
 * What a harness or an injector is configured with: a binding or other declaration, or an array of modules. A module
 * that is included twice counts once.
 *
 * @example
 * ```ts
 * import { bind, type Module } from 'injig'
 * import { BankGateway, Checkout, type Gateway } from './shop.js'
 *
 * const PaymentModule: Module = bind<Gateway>().to(BankGateway)
 * const AppModule: Module = [PaymentModule, bind(Checkout)]
 * ```
 * @see docs/reference/modules.md
 */
export type Module = ModuleDeclaration | readonly Module[]

/**
 * Your own rule for when a binding makes a new object, such as once for each request. Pass it to a binding's `in`.
 *
 * @example
 * ```ts
 * import { bind, type Scope } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * let objects = new Map<object, unknown>()
 * const startJob = () => (objects = new Map())
 *
 * const perJob: Scope = {
 *   get<T>(id: object, make: () => T) {
 *     if (!objects.has(id)) objects.set(id, make())
 *     return objects.get(id) as T
 *   },
 * }
 *
 * bind(PriceList).in(perJob)
 * ```
 * @see docs/guide/recipes.md#a-request-scope
 */
export interface Scope {
  /**
   * Gives the object that is stored under `id`. If there is none, it calls `make`, stores the result and gives that.
   */
  get<T>(id: object, make: () => T): T
}

/** What a `when` condition may ask. */
export interface Environment {
  readonly profiles: ReadonlySet<string>
  /** A property's text, or undefined if nothing sets it. */
  config(name: string): string | undefined
  isBound(key: KeyLike): boolean
}

/** What `bind`, `override`, `when` and the others make. Modules are plain data, and are never changed once made. */
export type Declaration = Binding | Wrapper | Group | Override | PrivateModule | Conditional | Deferred

export type Hook = (value: unknown) => unknown

export type Target =
  | { readonly kind: 'self' }
  | { readonly kind: 'class' | 'bridge'; readonly type: Type }
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'factory'; readonly callable: Callable }
  /** An object from another container: `bridge(k).from(container)`. */
  | { readonly kind: 'external'; readonly get: () => unknown }
  /** A kind of binding that another layer defines, such as `bindMock`. */
  | { readonly kind: 'custom'; readonly isMock: boolean; readonly plan: Planning }

/**
 * A function that the planner calls. Modules may not import the planner, so its real type is `Provide` or `Spy` in
 * planner.ts.
 */
export type Planning = (...args: never[]) => unknown

export interface Binding {
  readonly kind: 'binding'
  readonly key: Type
  readonly target: Target
  readonly place: Place
  readonly consumer?: { readonly value: AnyClass; readonly parameter: string | number | undefined }
  readonly scope?: 'singleton' | 'transient' | 'eager' | Scope
  readonly isNamed?: boolean
  readonly isDefault?: boolean
  readonly anyName?: boolean
  /** True if each test gets an object of its own from this binding, even when the binding is in `shared`. */
  readonly isPerInjector?: boolean
  /**
   * True for a binding that injig generated, as `nestModule` does for each provider. Such a binding does not turn a
   * mock's member into a real object. As a default, it yields to a user's binding under any of a site's names.
   */
  readonly isImplicit?: boolean
  /** True to leave the binding's object out of a failing test's report. */
  readonly isUnlisted?: boolean
  /** For a binding in the `FALLBACKS` list: says which types the binding serves. */
  readonly matches?: (type: Type) => boolean
  readonly into?: { readonly mapKey?: string }
  readonly onStart?: readonly Hook[]
  readonly onStop?: readonly Hook[]
}

/**
 * Changes what a key gives without binding the key. The spy is innermost, decorators go around it, and interceptors
 * around those.
 */
export type Wrapper = { readonly kind: 'wrapper'; readonly key: Type; readonly place: Place } & (
  | { readonly layer: 'spy'; readonly plan: Planning }
  | { readonly layer: 'decorator'; readonly callable: Callable }
  | { readonly layer: 'interceptor'; readonly callable: Callable; readonly matches: (method: string) => boolean }
)

export interface Group {
  readonly kind: 'group'
  readonly name: string
  readonly modules: Module
}

export interface Override {
  readonly kind: 'override'
  readonly base: Module
  readonly layer: Module
  readonly strict: boolean
}

export interface PrivateModule {
  readonly kind: 'private'
  readonly modules: Module
  readonly expose: readonly Type[]
  readonly place: Place
}

export interface Conditional {
  readonly kind: 'conditional'
  readonly test: (environment: Environment) => boolean
  readonly modules: Module
  readonly place: Place
}

/**
 * A module whose bindings come from outside, such as a configuration file or a Nest application. It is read when a plan
 * is made. `read` gives the very same object for as long as the source is unchanged.
 */
export interface Deferred {
  readonly kind: 'deferred'
  readonly read: () => Module
  /** Any async work that must come before `read`. It never rejects: it keeps the error for `read` to throw. */
  readonly load?: () => PromiseLike<unknown> | undefined
}

/**
 * The key of a list of bindings that each serve a whole family of types. They are tried when no other binding serves.
 */
export const FALLBACKS: Type = { kind: 'value', value: Symbol.for('injig.fallbacks') }

export function isMockBinding({ target }: Binding): boolean {
  return target.kind === 'custom' && target.isMock
}

export const DECLARATION = Symbol.for('injig.declaration')

export function declare(declaration: Declaration): ModuleDeclaration {
  return Object.freeze({ '~injig': 'module', [DECLARATION]: declaration }) as ModuleDeclaration
}

export function declarationIn(module: unknown): Declaration | undefined {
  const isDeclared = typeof module === 'object' && module !== null && Object.hasOwn(module, DECLARATION)
  return isDeclared ? Reflect.get(module, DECLARATION) : undefined
}

/**
 * Every declaration in a module, whether or not its conditions hold. A deferred module is yielded before it is read, so
 * that the caller can await its `load`.
 */
export function* declarationsIn(root: Module, enters = (_: Deferred) => true): Generator<Declaration> {
  const seen = new Set<Module>()
  for (const pending = [root]; pending.length > 0; ) {
    const module = pending.pop() as Module
    if (seen.has(module)) continue
    seen.add(module)
    if (Array.isArray(module)) for (const each of module.toReversed()) pending.push(each)
    const declaration = declarationIn(module)
    if (!declaration) continue
    yield declaration
    if (declaration.kind === 'override') pending.push(declaration.layer, declaration.base)
    else if (declaration.kind === 'deferred' && enters(declaration)) pending.push(declaration.read())
    else if ('modules' in declaration) pending.push(declaration.modules)
  }
}

export function leavesOf(module: Module): (Binding | Wrapper)[] {
  return [...declarationsIn(module)].filter(each => each.kind === 'binding' || each.kind === 'wrapper')
}
