/** Tells from a call's arguments which overloads the call may mean. */
import type { Overload } from '../../metadata/model.js'

const NO_FIT = Number.NEGATIVE_INFINITY

/** The overloads that fit the arguments best, in the order of their declaration. */
export function overloadsFor(overloads: readonly Overload[], args: readonly unknown[]): Overload[] {
  const scores = overloads.map(overload => scoreOf(overload, args))
  const best = Math.max(...scores)
  return best === NO_FIT ? [] : overloads.filter((_, index) => scores[index] === best)
}

/** The more exactly the parameters describe the arguments, the higher the score. */
function scoreOf({ accepts, required, hasRest }: Overload, args: readonly unknown[]): number {
  if (args.length < required || (!hasRest && args.length > accepts.length)) return NO_FIT
  return accepts.reduce((score, accepted, position) => score + fitOf(args[position], accepted), hasRest ? 0 : 1)
}

function fitOf(argument: unknown, accepted: string): number {
  if (accepted === '' || argument === undefined) return 0
  if (typeof argument === 'string' && accepted === `=${argument}`) return 4
  if (accepted.startsWith('{')) {
    // A test may cast a partial object, so a missing member only speaks against the overload.
    const names = accepted.slice(1, -1).split(',')
    return names.every(name => name in Object(argument)) ? 3 : -3
  }
  return accepted === (Array.isArray(argument) ? 'array' : typeof argument) ? 2 : NO_FIT
}
