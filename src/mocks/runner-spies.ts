/** What `vi.fn` and `jest.fn` have in common. */

const SPY_PROPERTY =
  /^(mock([A-Z]\w*)?|getMock(Name|Implementation)|withImplementation|whenCalledWith|_isMockFunction|_protoImpl)$/

export function isRunnerSpyProperty(property: string): boolean {
  return SPY_PROPERTY.test(property)
}

/** Names a spy for good: a reset would undo `mockName`. */
export function nameSpy(spy: { getMockName(): string }, name: string): void {
  const { getMockName } = spy
  const unnamed = getMockName.call(spy)
  spy.getMockName = () => {
    const current = getMockName.call(spy)
    return current === unnamed ? name : current
  }
}
