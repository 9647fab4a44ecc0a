import { type CollectionKind, isCollection, isToken } from '../keys/anatomy.js'
import type { Entry } from '../modules/level.js'
import type { Planner, Site } from './planner.js'

/**
 * The `intoList()` or `intoMap()` bindings that fill a site's collection, in the order of their modules. The parameter
 * `@Inject('rules') rules: Rule[]` gets the contributions to `'rules'` and those to `Rule`.
 *
 * @see docs/reference/real-or-mock.md#a-list-behind-a-token
 */
export function contributionsTo(planner: Planner, { level, names, key }: Site, kind: CollectionKind): Entry[] {
  const hasToken = isToken(isCollection(key.type) ? key.type.of : key.type)
  const lists = names.map(({ type, id, relation }) => {
    const counts = relation === 'same' || relation === 'declared' || (relation === 'picked' && hasToken)
    const element = isCollection(type) ? planner.id(type.of) : isToken(type) && id
    return counts && element ? level.gather(element, kind) : []
  })
  const [first = [], ...more] = lists.filter(list => list.length > 0)
  // A value or class that is contributed both to the token and to its type is listed once.
  const targetOf = ({ binding, binding: { target } }: Entry) =>
    target.kind === 'value' ? target.value : target.kind === 'class' ? planner.id(target.type) : binding
  const known = new Set(first.map(targetOf))
  const added = more.flat().filter(entry => entry.binding.into?.mapKey !== undefined || !known.has(targetOf(entry)))
  const entries = added.length === 0 ? first : [...first, ...added].sort((one, other) => one.sequence - other.sequence)
  return [...new Map(entries.map(entry => [entry.binding.into?.mapKey ?? entry, entry])).values()]
}
