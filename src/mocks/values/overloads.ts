/** Tells from a call's arguments which overloads it may mean. */
import type { Overload } from '../../metadata/model.js'

/** Those that fit best. */
export function overloadsFor(overloads: readonly Overload[], args: readonly unknown[]): Overload[] {
  const scores = overloads.map(overload => scoreOf(overload, args))
  const best = Math.max(0, ...scores)
  return overloads.filter((_, index) => scores[index] === best)
}

/** Higher the more plainly the parameters take the arguments; negative if they do not. */
function scoreOf({ accepts, required, hasRest }: Overload, args: readonly unknown[]): number {
  if (args.length < required || (!hasRest && args.length > accepts.length)) return -1
  let score = hasRest ? 0 : 1
  for (const [position, accepted] of accepts.entries()) {
    const argument = args[position]
    if (accepted === '' || argument === undefined) continue
    if (typeof argument === 'string' && accepted === `=${argument}`) score += 4
    else if (accepted === (Array.isArray(argument) ? 'array' : typeof argument)) score += 2
    else return -1
  }
  return score
}
