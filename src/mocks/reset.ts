import { InjigError } from '../inject/errors.js'
import { printValue } from '../inject/keys/print-value.js'
import { insidesOf, isObject, propertiesOf, spyOf } from './identity.js'

/**
 * Resets whole mocks, or the spies of `Spied` objects, to how they were when the test got them. It forgets the recorded
 * calls, what the test stubbed on the methods, and what was assigned to a mock's members, at any depth. The stubs that
 * were passed to `mock` or `bindMock` stay. Each test gets fresh mocks, so a reset is needed only within a test, or for a
 * mock that several tests share.
 *
 * @example
 * ```ts
 * import { mock, resetMock } from 'injig/vitest'
 * import { expect, it } from 'vitest'
 *
 * interface Stock {
 *   count(item: string): number
 * }
 *
 * it('forgets calls and stubs', () => {
 *   const stock = mock<Stock>()
 *   stock.count.mockReturnValue(3)
 *   stock.count('tea')
 *
 *   resetMock(stock)
 *   expect(stock.count).not.toHaveBeenCalled()
 *   expect(stock.count('tea')).toBe(0)
 * })
 * ```
 */
export function resetMock(mock: object, ...more: object[]): void {
  for (const each of [mock, ...more]) {
    const insides = insidesOf(each)
    if (insides) insides.reset(new Set())
    else resetSpied(each)
  }
}

function resetSpied(spied: unknown): void {
  const methods = isObject(spied) ? [...propertiesOf(spied).values()].map(({ value }) => value) : []
  const spies = [spied, ...methods].flatMap(each => spyOf(each) ?? [])
  if (spies.length === 0) {
    throw new InjigError({
      code: 'invalid-argument',
      problem: `resetMock() was given ${printValue(spied)}, which is neither one of injig's mocks nor a Spied object`,
      fix: "Ask for it as Mocked<…> or Spied<…>. Reset a spy that you made yourself with its own library's method.",
    })
  }
  for (const spy of spies) spy.reset()
}
