/**
 * A promise that also has the methods of a query. A test stubs `model.find` to resolve to some rows, and the code goes on
 * with `.sort().limit(3).exec()`. Each of those calls is recorded on the query's mock, and leads to the same rows.
 */
import { InjigError } from '../../inject/errors.js'
import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { layoutOf } from '../layout/layout.js'
import { alternativesOf, awaitedOf, isVague, knownShape } from '../layout/type-facts.js'
import type { MockOwner } from '../proxy/mock-spec.js'

export interface Chain {
  readonly query: MockOwner
  /** The method that the test stubbed, such as `Model.find`. */
  readonly stubbed: string
}

const chains = new WeakMap<object, Chain>()

export function chainedPromise(promise: Promise<unknown>, chain: Chain): Promise<unknown> {
  const { query } = chain
  const isQueryMember = (key: string | symbol) => !(key in Promise.prototype) && query.layout.members.has(key)
  const prototype = new Proxy(Object.create(Promise.prototype), {
    get: (target, key, receiver) =>
      isQueryMember(key) ? Reflect.get(query.proxy, key) : Reflect.get(target, key, receiver),
  })
  const chained = Object.setPrototypeOf(promise.then(), prototype)
  chains.set(chained, chain)
  return chained
}

export function chainOf(value: unknown): Chain | undefined {
  return chains.get(value as object)
}

/**
 * Throws for a call that would have to work on the stubbed value, as `.map(fn)` does. To pass the value on unchanged, as
 * is right for `.limit(3)`, would give the test a wrong result in silence.
 */
export function refuseTransform({ query, stubbed }: Chain, key: string | symbol, args: unknown[], result: Type): void {
  const value = awaitedOf(query.layout.shape)
  if (!value || !transforms(value, key, args, result)) return
  const call = `.${String(key)}(…)`
  throw new InjigError({
    code: 'cannot-chain',
    problem: `${stubbed} is stubbed with a plain promise, and a mock cannot apply ${call} to the promise's value`,
    fix:
      `Give a real ${printType(query.layout.type)} to ${stubbed}.mockReturnValue(…), in place of mockResolvedValue or an async function.\n` +
      'With sinon, write returns(…) in place of resolves(…).',
  })
}

function transforms(value: Type, key: string | symbol, args: readonly unknown[], result: Type): boolean {
  const hasCallback = typeof args[0] === 'function'
  // A wrapper such as neverthrow's `ResultAsync` repeats the methods of its value, and applies them when the value
  // arrives.
  if (layoutOf(value).members.get(key)?.isMethod) return hasCallback || result.kind === 'promise'
  // Where the type of the new value is unknown, it is the callback that chooses it.
  const next = result.kind === 'promise' ? result.of : awaitedOf(knownShape(result))
  return hasCallback && !!next && isPartlyVague(next) && !isPartlyVague(value)
}

function isPartlyVague(type: Type): boolean {
  const hasVagueArgument = (arm: Type) => (arm.kind === 'declared' ? arm.args.some(isVague) : false)
  return hasVagueArgument(type) || alternativesOf(type).some(isVague)
}
