/** Applies what the compile step read in a test's source (metadata/body-facts.ts) to the objects that the test got. */
import { CONSTRUCTOR, type VariableFacts, type Written } from '../metadata/body-facts.js'
import { insidesOf, isMock, isObject } from '../mocks/identity.js'
import type { Argument } from './body.js'

/** What the source does with an argument, or with the parts that destructuring takes from it. */
function usesOf({ of, path }: Argument): VariableFacts[] {
  const overlaps = ({ parameter }: VariableFacts) =>
    parameter?.every((step, index) => index >= path.length || step === path[index])
  return of.facts?.variables.filter(overlaps) ?? []
}

/** The members between an argument and a variable: `['cancel']` for `({ cancel }: Mocked<Order>)`. */
function membersTo({ parameter = [0] }: VariableFacts, { path }: Argument): (string | number)[] | undefined {
  // The variable holds the whole bag, as in `(deps: { log: Mocked<Log> })`, and its members were not followed.
  return parameter.length < path.length ? undefined : parameter.slice(path.length)
}

/** Without the compile step, or where it could not find the function, nothing is known of the source. */
export function isSourceKnown({ of }: Argument): boolean {
  return of.facts !== undefined
}

/** Whether an argument may go anywhere but into an assertion: into a call, an object or another variable. */
export function isPassedByHand(argument: Argument): boolean {
  return !isSourceKnown(argument) || usesOf(argument).some(use => use.isPassed || !membersTo(use, argument))
}

/** Whether the test gives an argument to a constructor, or to code that comes from one of `receivers`. */
export function isPassedTo(receivers: readonly Argument[], argument: Argument): boolean {
  const names = [CONSTRUCTOR, ...receivers.flatMap(usesOf).map(use => use.name)]
  return usesOf(argument).some(use => use.givenTo?.some(name => names.includes(name)))
}

/** A statement that calls an async method of a real argument and drops the promise, as `checkout.pay(…)`. */
export function unawaitedCallOn(given: readonly Argument[]): string | undefined {
  for (const argument of given) {
    const { value } = argument
    for (const use of usesOf(argument)) {
      if (!use.droppedCalls || membersTo(use, argument)?.length !== 0 || !isObject(value) || isMock(value)) continue
      const method = use.droppedCalls.find(name => propertyOf(value, name)?.[Symbol.toStringTag] === 'AsyncFunction')
      if (method) return `${use.name}.${method}(…)`
    }
  }
  return undefined
}

/** The value of an own or inherited property, read without running a getter. */
function propertyOf(object: object | null, key: string): { [Symbol.toStringTag]?: unknown } | undefined {
  if (!object) return undefined
  const own = Reflect.getOwnPropertyDescriptor(object, key)
  return own ? own.value : propertyOf(Object.getPrototypeOf(object), key)
}

/** The calls on a mock whose results the test asserts on. `text` is the name of the spy, such as `Offers.allows`. */
export function assertedCallsOn(mock: Argument): Written[] {
  return usesOf(mock).flatMap(use => {
    const members = use.assertedCalls && membersTo(use, mock)
    const owner = members && [insidesOf(mock.value)?.name, ...members].join('.')
    return owner ? (use.assertedCalls ?? []).map(({ text, at }) => ({ text: owner + text, at })) : []
  })
}
