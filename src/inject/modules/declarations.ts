import type { AnyClass, Type } from '../metadata/model.js'
import type { Place } from '../place.js'
import type { Node } from '../plan/node.js'
import type { Planner, Site } from '../plan/planner.js'
import type { Callable } from '../points/function-points.js'
import type { Task } from '../task.js'
import type { Environment, Module, ModuleDeclaration, Scope } from './module.js'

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
  /** The seam for bindings that other layers define. `role` is what `describe()` calls the result. */
  | {
      readonly kind: 'custom'
      readonly role: Node['role']
      readonly plan: (planner: Planner, node: Node, site: Site) => Task<void>
    }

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
  readonly into?: { readonly mapKey?: string }
  readonly onStart?: readonly Hook[]
  readonly onStop?: readonly Hook[]
}

/** Changes what a key gives without binding it. */
export interface Wrapper {
  readonly kind: 'wrapper'
  readonly key: Type
  readonly place: Place
  /** From the inside out: an observer sees the real object, decorators wrap that, interceptors wrap them. */
  readonly layer: 'observer' | 'decorator' | 'interceptor'
  /** Completes a node whose first dependency is the wrapped object. */
  readonly plan: (planner: Planner, node: Node, site: Site) => Task<void>
}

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
}

export const DECLARATION = Symbol.for('injig.declaration')

export function declare(declaration: Declaration): ModuleDeclaration {
  return Object.freeze({ '~injig': 'module', [DECLARATION]: declaration }) as ModuleDeclaration
}

export function declarationIn(module: unknown): Declaration | undefined {
  const isDeclared = typeof module === 'object' && module !== null && Object.hasOwn(module, DECLARATION)
  return isDeclared ? Reflect.get(module, DECLARATION) : undefined
}

/** Every binding and wrapper written in a module, whether or not its conditions hold. */
export function leavesOf(module: Module): (Binding | Wrapper)[] {
  if (Array.isArray(module)) return module.flatMap(leavesOf)
  const declaration = declarationIn(module)
  if (!declaration) return []
  switch (declaration.kind) {
    case 'binding':
    case 'wrapper':
      return [declaration]
    case 'override':
      return leavesOf([declaration.base, declaration.layer])
    case 'deferred':
      return leavesOf(declaration.read())
    default:
      return leavesOf(declaration.modules)
  }
}
