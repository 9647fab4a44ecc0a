import type { AnyClass, Type } from '../../metadata/model.js'
import type { KeyLike } from '../keys/types.js'
import type { Place } from '../place.js'
import type { Callable } from '../points/function-points.js'

/** One piece of a module, such as a binding. */
export interface ModuleDeclaration {
  readonly '~injig': 'module'
}

/** A declaration, such as a binding, or an array of modules. One that is included twice counts once. */
export type Module = ModuleDeclaration | readonly Module[]

/** Keeps objects for as long as it likes: `get` gives the one stored under `id`, or stores what `make` gives. */
export interface Scope {
  get<T>(id: object, make: () => T): T
}

/** What a `when` condition may ask. */
export interface Environment {
  readonly profiles: ReadonlySet<string>
  /** A property's text, or undefined if nothing sets it. */
  config(name: string): string | undefined
  isBound(key: KeyLike): boolean
}

/** Modules as data. Nothing here is ever changed once made. */
export type Declaration = Binding | Wrapper | Group | Override | PrivateModule | Conditional | Deferred

export type Hook = (value: unknown) => unknown

export type Target =
  | { readonly kind: 'self' }
  | { readonly kind: 'class' | 'bridge'; readonly type: Type }
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'factory'; readonly callable: Callable }
  /** Another container's object. */
  | { readonly kind: 'external'; readonly get: () => unknown }
  /** A kind of binding that another layer defines. */
  | { readonly kind: 'custom'; readonly isMock: boolean; readonly plan: Planning }

/** A function for the planner to call, which alone knows its signature: see `Provide` and `Spy` there. */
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
  /** Even in `shared`, each test plans it anew and gets an object of its own. */
  readonly isPerInjector?: boolean
  /** Nobody wrote it, so it does not make a mock's member real, and as a default it yields under any name. */
  readonly isImplicit?: boolean
  /** A failure report leaves it out. */
  readonly isUnlisted?: boolean
  /** On a contribution to `FALLBACKS`: the types that it serves. */
  readonly matches?: (type: Type) => boolean
  readonly into?: { readonly mapKey?: string }
  readonly onStart?: readonly Hook[]
  readonly onStop?: readonly Hook[]
}

/** Changes what a key gives without binding it. A spy sees the real object, decorators wrap that, interceptors wrap them. */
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

/** A module read from outside when a plan is made. `read` gives the same object for as long as nothing changed. */
export interface Deferred {
  readonly kind: 'deferred'
  readonly read: () => Module
  /** Awaited first, if reading needs that. It does not fail: `read` throws what went wrong. */
  readonly load?: () => PromiseLike<unknown> | undefined
}

/** The list of bindings for whole families of types. They are tried where no other binding serves. */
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

/** All that is written in a module, whether or not its conditions hold. A deferred one is read after it is given. */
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
