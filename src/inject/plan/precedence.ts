/**
 * A site answers to several names, and each name may have a binding. The rules here say which of those bindings are
 * meant for the site, and in which order they are tried. Each rule names its place in the manual.
 */

import { declarationOf, isCollection, isConcreteClass, isToken, unaliasedKey, valueTypeOf } from '../keys/anatomy.js'
import { isMockBinding } from '../modules/declarations.js'
import type { Entry } from '../modules/level.js'
import { isAnotherKey, type Name } from '../points/names.js'
import { contributionsTo } from './contributions.js'
import type { Planner, Site } from './planner.js'

/** A binding, and the name of a site under which it was found. */
export interface Match {
  readonly entry: Entry
  readonly name: Name
}

/** Says whether a binding serves a site, or gives undefined to leave that to the next rule. */
type Rule = (match: Match, site: Site, planner: Planner) => boolean | undefined

/** Whether a binding that was found under one of a site's names is meant for the site. The first answer decides. */
export function reaches(match: Match, site: Site, planner: Planner): boolean {
  return (
    partServesWholeOnlyAsMock(match, site, planner) ??
    ownKeyIsAlwaysReached(match, site, planner) ??
    contributionsToTokenComeFirst(match, site, planner) ??
    overrideAlwaysReaches(match, site, planner) ??
    // What is left is a binding in the application's own modules, which may fit a looser name by chance.
    nameOnlyPicksAmongLikeMembers(match, site, planner) ??
    primitiveKeepsItsDefault(match, site, planner) ??
    classUsedAsTokenIsBuilt(match, site, planner) ??
    true
  )
}

/**
 * A real object bound to `Pick<Clock, 'now'>` may lack the rest of `Clock`. A mock has all the members.
 * @see docs/reference/real-or-mock.md#a-binding-of-a-part-serves-only-that-part
 */
const partServesWholeOnlyAsMock: Rule = ({ entry, name }) =>
  name.relation === 'part' ? isMockBinding(entry.binding) : undefined

/**
 * A binding of the site's own key serves the site, however either of them spells that key.
 * @see docs/reference/real-or-mock.md#one-rule-for-keys
 */
const ownKeyIsAlwaysReached: Rule = ({ name }) => (isAnotherKey(name) ? undefined : true)

/**
 * For `@Inject('rules') rules: Rule[]`, a contribution to `'rules'` beats `bind<Rule[]>()` of the same or a lower layer.
 * @see docs/reference/real-or-mock.md#a-list-behind-a-token
 */
const contributionsToTokenComeFirst: Rule = ({ entry }, site, planner) => {
  const list = unaliasedKey(valueTypeOf(site.type))
  if (!isCollection(list)) return undefined
  const contributions = contributionsTo(planner, { ...site, names: [site.exact] }, list.kind)
  return contributions.some(each => each.rank >= entry.rank) ? false : undefined
}

/**
 * Whoever writes an override or a `for` binding has this graph in mind, so such a binding never fits by chance.
 * @see docs/reference/real-or-mock.md#an-override-of-the-type-always-reaches-the-token
 */
const overrideAlwaysReaches: Rule = ({ entry }) => (entry.rank > 0 || entry.binding.consumer ? true : undefined)

/**
 * `bind<Queue>().named('mail')` serves a bag's member `mail: Queue` only if the bag has another `Queue` to tell it from.
 * @see docs/reference/real-or-mock.md#several-members-of-one-type
 */
const nameOnlyPicksAmongLikeMembers: Rule = ({ name }, { type, point }) =>
  name.relation === 'picked' && !isToken(type) && !point.toldApart ? !!point.hasSiblings : undefined

/**
 * `bind<number>()` does not replace the default in `@Inject('PORT') port: number = 80`.
 * @see docs/reference/real-or-mock.md#a-primitive-behind-a-token-keeps-its-default
 */
const primitiveKeepsItsDefault: Rule = ({ name }, { fallback }) =>
  name.type.kind === 'primitive' ? !fallback : undefined

/**
 * `@Inject(Redis) queue: Queue` chose `Redis` over other queues, so `bind<Queue>()` does not replace it. Where the
 * harness would only mock `Redis`, the bound queue is the better answer.
 * @see docs/reference/real-or-mock.md#a-class-used-as-a-token-is-built
 */
const classUsedAsTokenIsBuilt: Rule = (_, { type }, { extensions }) => {
  if (!isConcreteClass(type)) return undefined
  const declaration = declarationOf(type)
  return !!extensions.policy && (declaration?.origin !== 'project' || !!declaration.decorated)
}

/**
 * Orders the bindings that reach a site: a default that yields goes last, and a higher layer goes first. The sort is
 * stable, so within one layer the bindings keep the order of the site's names, from exact to loose.
 * @see docs/reference/real-or-mock.md#which-binding-wins
 */
export function sortByPrecedence(matches: Match[], { exact }: Site): void {
  // A default that a user wrote for the site's exact key is not displaced by a binding of a looser name. A
  // factory's result and its declared type are one key, so neither is looser.
  const hasBothSpellings = matches.some(({ name }) => name.isRespelled)
  const yields = ({ entry: { binding }, name }: Match) =>
    Number(!!binding.isDefault && (name !== exact || hasBothSpellings || !!binding.isImplicit))
  matches.sort((one, other) => yields(one) - yields(other) || other.entry.rank - one.entry.rank)
}
