/** What `vi.fn` and `jest.fn` have in common. */
import type { Purpose } from './doubles.js'

const SPY_PROPERTY =
  /^(mock([A-Z]\w*)?|getMock(Name|Implementation)|withImplementation|whenCalledWith|_isMockFunction|_protoImpl)$/

export function isRunnerSpyProperty(property: string): boolean {
  return SPY_PROPERTY.test(property)
}

const STUBBING = /^(mock(Return|Resolved|Rejected|Implementation|Throw)|withImplementation)/

export function purposeOfRunnerProperty(property: string): Purpose | undefined {
  // Every spy matcher reads `mock`.
  if (property === 'mock') return 'assert'
  if (property === 'whenCalledWith') return 'narrow'
  if (property === 'getMockImplementation') return 'extend'
  return STUBBING.test(property) ? 'stub' : undefined
}

/** Gives a spy a name that survives a reset, which `mockName` does not. */
export function nameSpy(spy: { getMockName(): string }, name: string): void {
  const { getMockName } = spy
  const unnamed = getMockName.call(spy)
  spy.getMockName = () => {
    const current = getMockName.call(spy)
    return current === unnamed ? name : current
  }
}
