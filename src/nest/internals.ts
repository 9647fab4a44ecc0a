/** The ways in which injig reaches members that Nest does not make public. */
import { InjigError } from '../inject/errors.js'

/** Reads a private member. A missing member is an error: going on without it would leave an object real in silence. */
export function internal<T>(holder: object, name: string): T {
  const member: unknown = Reflect.get(holder, name)
  if (member !== undefined) return member as T
  throw new InjigError({
    code: 'unsupported-nest',
    problem: `this version of Nest has no ${holder.constructor.name}.${name}, which injig/nest relies on`,
    fix: 'Use Nest 10, 11 or 12, or a newer injig.',
  })
}

/**
 * Wraps a method of one of Nest's objects, for that object alone. `around` gets a function that runs the original
 * method, with the same arguments unless it is given others.
 */
export function intercept<Result, Args extends unknown[] = unknown[]>(
  holder: object,
  name: string,
  around: (proceed: (...changed: Args | []) => Result, ...args: Args) => Result,
): void {
  const original = internal<(...args: unknown[]) => Result>(holder, name)
  Reflect.set(holder, name, function (this: object, ...args: Args) {
    return around((...changed) => original.apply(this, changed.length > 0 ? changed : args), ...args)
  })
}

/** An object that reads like `original`, except for the given members. The original is not changed. */
export function overlay<T extends object>(original: T, members: object): T {
  return Object.create(original, Object.getOwnPropertyDescriptors(members))
}
