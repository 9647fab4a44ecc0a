/**
 * A bag is one parameter that holds several dependencies, such as `deps: { users: Users; mail: Queue }`. TypeScript
 * does not mark a type as a bag, so injig goes by the type's shape. It has several different things to decide, and
 * each has its own question:
 *
 * | question                 | decides                                                                      |
 * | ------------------------ | ---------------------------------------------------------------------------- |
 * | `isInlineBag`            | whether the parameter gets a plain object with each member injected          |
 * | `isBag`                  | whether the members are dependencies, which a binding or `Mocked` may supply |
 * | `hasInternalMembers`     | whether one `Mocked<T>` stands for all of a mock's members of type `T`       |
 * | `injectsPrimitives`      | whether a binding of a primitive reaches a mock's members                    |
 * | `buildsMembersWithMock`  | whether a mock's real members are built with the mock, or when first read    |
 *
 * What `{ ...mock }` copies is no question for the planner. `Layout.spreadMembers` in mocks/ answers it.
 *
 * @see docs/reference/real-or-mock.md#bags-of-dependencies
 */

import { isClassKind, type Type } from '../../metadata/model.js'
import { shapeOf } from '../../metadata/substitute.js'
import { declarationOf, isService } from './anatomy.js'

/** The search for a member stops at this depth, because `interface Chain<T> { next: Chain<T[]> }` never ends. */
export const DEEPEST_BAG = 12

/** Whether a type is an object type written in place, such as `{ users: Users }`. A `Pick` or a function is not. */
export function isInlineBag(type: Type): type is Extract<Type, { kind: 'object' }> & { picked: undefined } {
  return type.kind === 'object' && !type.shape.call && !type.picked
}

/**
 * Whether a type's members are dependencies. That holds for every object type that has no name, and for a named type
 * of the project with no required method, such as `interface Deps { users: Users }`. It never holds for a class, a
 * package's type, a factory's result or `typeof value`, since the members of those are the object's own business.
 */
export function isBag(type: Type): boolean {
  const shape = shapeOf(type)
  if (!shape || shape.call) return false
  if (type.kind !== 'declared') return true
  const { factory, id } = type.declaration
  return !hasInternalMembers(type) && !factory && !id.startsWith('typeof ') && !isService(type)
}

/**
 * Whether a type is a class or comes from a package. The test's author did not choose the names of such a type's
 * members, and so should not have to pick among them with `Named`.
 */
export function hasInternalMembers(type: Type): boolean {
  const declaration = declarationOf(type)
  return !!declaration && (declaration.origin !== 'project' || isClassKind(declaration))
}

/** In `interface Deps { port: number }` the number is a dependency. Beside methods, it is the service's own state. */
export function injectsPrimitives(type: Type): boolean {
  return !isService(type)
}

/**
 * A real member may take time to build, and code that reads `deps.db` cannot wait, so the member is built together with
 * the mock that holds it. The members of a mocked class are seldom read at all, so those are built only when read.
 */
export function buildsMembersWithMock(type: Type): boolean {
  return !isClassKind(declarationOf(type))
}
