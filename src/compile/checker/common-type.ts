/**
 * Finds what several drafts have in common: the results of overloads, or the branches of an undecided conditional type.
 * An _arm_ is one alternative of a union.
 */
import { type Draft, Header, Slot } from '../emit/drafts.js'
import { isVague, kindOf, partsOf } from './describer.js'

/** Two unions are compared arm by arm. With more pairs of arms than this, they count as having nothing in common. */
const MOST_PAIRS = 64

/**
 * A type whose made-up value fits all of `types`, or `unknown` if there is no such type. `Promise<User>` and
 * `Promise<number>` give `Promise<unknown>`.
 *
 * Between `branches`, an unknown part gives way to the other branch's part, since libraries put their error messages in
 * such places: `Promise<User>` and `Promise<unknown>` give `Promise<User>`.
 */
export function commonType(types: readonly Draft[], between: 'overloads' | 'branches'): Draft {
  const [first = 'unknown', ...others] = types
  return others.reduce((sofar, type) => common(sofar, type, between === 'branches') ?? 'unknown', first)
}

export function unionOf(drafts: readonly Draft[]): Draft {
  const arms = new Map(drafts.flatMap(armsOf).map(arm => [textOf(arm), arm]))
  return arms.size > 1 ? ['union', ...arms.values()] : ([...arms.values()][0] ?? 'never')
}

export function armsOf(draft: Draft): Draft[] {
  return kindOf(draft) === 'union' ? partsOf(draft) : draft === 'never' ? [] : [draft]
}

function textOf(draft: Draft): string {
  return JSON.stringify(draft, (_, part) => (part instanceof Slot ? { key: part.key } : part))
}

function common(one: Draft, other: Draft, isLenient: boolean): Draft {
  if (textOf(one) === textOf(other)) return one
  const [these, those] = [armsOf(one), armsOf(other)]
  if (isVague(one) || isVague(other) || these.length * those.length > MOST_PAIRS) return undefined
  const arms = these.flatMap(arm => {
    const agreed = those.map(each => commonArm(arm, each, isLenient)).find(Boolean)
    return agreed ? [agreed] : []
  })
  return arms.length > 0 ? unionOf(arms) : undefined
}

function commonArm(written: Draft, otherWritten: Draft, isLenient: boolean): Draft {
  if (textOf(written) === textOf(otherWritten) || isLiteralOf(written, otherWritten)) return written
  if (isLiteralOf(otherWritten, written)) return otherWritten
  const inner = (one: Draft, other: Draft) =>
    common(one, other, isLenient) ?? (isLenient && isVague(one) ? other : isLenient && isVague(other) ? one : 'unknown')
  const [one, other] = [withoutAnswer(written), withoutAnswer(otherWritten)]
  const kind = kindOf(one)
  if (!kind || kind !== kindOf(other)) return undefined
  const [these, those] = [partsOf(one), partsOf(other)]
  switch (kind) {
    case 'declared': {
      const [header, ...args] = these
      const isSame = header instanceof Header && header.id === (those[0] as Header).id
      return isSame ? [kind, header, ...args.map((each, index) => inner(each, those[index + 1]))] : undefined
    }
    case 'promise':
    case 'function':
      return [kind, inner(these[0], those[0])]
    case 'array':
    case 'set':
    case 'map':
      return [kind, ...these.map(() => 'unknown')]
    case 'intersection': {
      const parts = these.slice(1).flatMap(part => [
        those
          .slice(1)
          .map(each => common(part, each, isLenient))
          .find(Boolean),
      ])
      const shared = parts.filter(Boolean)
      return shared.length > 1 ? [kind, these[0], ...shared] : shared[0]
    }
    default:
      return undefined
  }
}

/**
 * Drops the checker's answer about one use of a generic. `Query<User>` and `Query<Post>` each have exact members of
 * their own, but they should still be found to have `Query` in common.
 */
function withoutAnswer(draft: Draft): Draft {
  const [shown] = kindOf(draft) === 'checked' ? partsOf(draft) : []
  const [header] = kindOf(shown) === 'declared' ? partsOf(shown) : []
  return header instanceof Header && !header.key.startsWith('name ') ? shown : draft
}

function isLiteralOf(literal: Draft, primitive: Draft): boolean {
  return kindOf(literal) === 'literal' && typeof partsOf(literal)[0] === primitive
}
