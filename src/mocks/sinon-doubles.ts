import sinon, { type SinonStub } from 'sinon'
import type { Doubles, Purpose } from './spies/doubles.js'

const PURPOSES: readonly (readonly [Purpose, RegExp])[] = [
  ['stub', /^(returns|resolves|rejects|throws|yields|callsFake|callsArg)/],
  ['narrow', /^(withArgs|on(First|Second|Third)?Call)$/],
  ['assert', /^(called|notCalled|callCount|always|never|threw|returned|getCall)/],
  ['assert', /^(args|thisValues|returnValues|exceptions|callIds|(first|second|third|last)Call)$/],
]

let sample: SinonStub | undefined

/**
 * The stub is made in sinon's default sandbox, because sinon counts call order by sandbox. It is then taken out again,
 * so that the sandbox does not grow.
 */
function looseStub(): SinonStub {
  const fakes = (sinon as unknown as { getFakes(): unknown[] }).getFakes()
  const count = fakes.length
  const stub = sinon.stub()
  fakes.length = count
  return stub
}

/**
 * Makes a Vitest or Jest harness use sinon stubs for its mocks and spies. Take `Mocked` and `Spied` from `injig/sinon`
 * too, so that the types match.
 *
 * @example
 * ```ts
 * import { type Mocked, sinonDoubles } from 'injig/sinon'
 * import { harness } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import type { Checkout, Gateway } from './shop.js'
 *
 * const { it } = harness({ doubles: sinonDoubles })
 *
 * it('gives the receipt', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
 *   gateway.charge.resolves('r1')
 *   expect(await checkout.pay(['tea'])).toBe('r1')
 * })
 * ```
 * @see docs/reference/mocks.md#sinon
 */
export const sinonDoubles: Doubles = {
  create(name, fallback) {
    // A sinon stub with no behaviour of its own uses that of its `parent`, so the fallback goes there. `callsFake`
    // would not do: a reset would drop it, and it can outrank the test's `resolves`.
    const invoke = (self: unknown, args: unknown[]) => Reflect.apply(fallback, self, args)
    const parent = { behaviors: [], defaultBehavior: { invoke }, wrappedMethod: fallback }
    return Object.defineProperty(looseStub().named(name), 'parent', { value: parent })
  },
  owns(property) {
    sample ??= looseStub()
    return property in sample && !(property in Function.prototype)
  },
  purposeOf: property => PURPOSES.find(([, names]) => names.test(property))?.[0],
  // These are sinon's internals, and its methods for stubbing a property. A test does not need them on a mock.
  yields: new Set(['get', 'set', 'value', 'id', 'invoke', 'create', 'func', 'stub']),
}
