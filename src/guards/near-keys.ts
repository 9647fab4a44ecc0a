/** For a mock or binding that nothing uses, finds the keys in the test's graph that the test may have meant instead. */
import { argumentOf, declarationOf, isCollection, isMarker } from '../inject/keys/anatomy.js'
import { keyId } from '../inject/keys/key-id.js'
import type { Plan } from '../inject/plan/plan.js'
import { looksLike } from '../inject/plan/refusals.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'

const NEAR_KEYS = 3

export function nearKeys(plan: Plan, key: Type, spell: (type: Type) => string): string[] {
  const id = keyId(key)
  const received = [...plan.state.resolutions.all().values()]
    .flat()
    .filter(({ site, isRequest }) => (!isRequest && site.origin !== 'member') || isMarker(site.type, 'Config'))
  const types = [...received.map(({ site }) => site), ...plan.outline().keys()].map(({ type }) => type)
  const planned = new Map(types.map(type => [keyId(type), type]))
  const near = [...planned].filter(
    ([each, type]) => each !== id && !isMarker(type, 'Provider', 'AsyncProvider') && isNear(type, key),
  )
  return near.slice(0, NEAR_KEYS).map(([, type]) => {
    const name = printType(type)
    if (isCollection(type)) return `The graph receives ${name}: contribute to it with intoList() or intoMap().`
    if (name === printType(key) && declarationOf(type)?.id !== declarationOf(key)?.id)
      return `The graph receives another ${name}, declared elsewhere: check the import.`
    if (name === printType(key)) return `The graph receives ${name} with other type arguments.`
    return `Did you mean ${spell(type)}?`
  })
}

function isNear(type: Type, key: Type): boolean {
  if (isCollection(type)) return looksLike(type.of, key)
  if (isMarker(type, 'Config') && isMarker(key, 'Config')) {
    return areAlike(printType(argumentOf(type, 0)), printType(argumentOf(key, 0)))
  }
  return looksLike(type, key) || areAlike(printType(type), printType(key))
}

/**
 * Whether one name contains the other, as `Mailer` and `SmtpMailer` do, or the two differ in at most two adjacent
 * letters.
 */
function areAlike(first: string, second: string): boolean {
  const [short, long] = [first.toLowerCase(), second.toLowerCase()].sort((a, b) => a.length - b.length) as [
    string,
    string,
  ]
  if (short.length < 4) return false
  let start = 0
  while (start < short.length && short[start] === long[start]) start++
  let end = 0
  while (start + end < short.length && short.at(-1 - end) === long.at(-1 - end)) end++
  return long.includes(short) || long.length - start - end <= 2
}
