/**
 * The behaviour suite stubs and asserts in the words of Vitest and Jest. Under Mocha and node:test its spies are sinon's,
 * so this file teaches those words to sinon's stubs, and to the `expect` package.
 */
import { expect } from 'expect'
import { sinonDoubles } from 'injig/sinon'
import sinon from 'sinon'

const STUBBING = {
  ReturnValue: 'returns',
  ResolvedValue: 'resolves',
  RejectedValue: 'rejects',
  Implementation: 'callsFake',
}

const spies = new Set<sinon.SinonStub>()

const onAll = method => () => {
  for (const spy of spies) spy[method]()
  spies.clear()
}

function withJestWords(spy) {
  let next = 0
  const nextCall = () => {
    next = Math.max(next, spy.callCount) + 1
    return spy.onCall(next - 1)
  }
  const define = (name, run) =>
    Object.defineProperty(spy, name, {
      configurable: true,
      value(argument) {
        run(argument)
        return spy
      },
    })
  for (const [word, method] of Object.entries(STUBBING)) {
    define(`mock${word}`, argument => spy[method](argument))
    define(`mock${word}Once`, argument => nextCall()[method](argument))
  }
  define('mockClear', () => spy.resetHistory())
  define('mockReset', () => spy.reset())
  define('mockRestore', () => (spy.restore ?? spy.reset).call(spy))
  Object.defineProperty(spy, 'getMockName', { value: () => spy.displayName })
  Object.defineProperty(spy, 'mock', { get: () => ({ calls: spy.args }) })
  spies.add(spy)
  return spy
}

const { create, owns, purposeOf } = sinonDoubles
Object.assign(sinonDoubles, {
  create: (name, fallback) => withJestWords(create(name, fallback)),
  owns: property => /^(mock[A-Z]|mock$|getMockName)/.test(property) || owns(property),
  purposeOf: property =>
    /^mock(Return|Resolved|Rejected|Impl)/.test(property) ? 'stub' : purposeOf(property === 'mock' ? 'args' : property),
})

const aboutCalls = (spy, isMet) => {
  const calls = spy.args
  if (!Array.isArray(calls)) throw new TypeError(`${spy} is not a spy`)
  return { pass: isMet(calls), message: () => `The calls were: ${JSON.stringify(calls)}` }
}

expect.extend({
  toHaveBeenCalled: spy => aboutCalls(spy, calls => calls.length > 0),
  toHaveBeenCalledTimes: (spy, count) => aboutCalls(spy, calls => calls.length === count),
  toHaveBeenCalledWith(spy, ...expected) {
    return aboutCalls(spy, calls => calls.some(args => this.equals(args, expected)))
  },
})

let clock

export const runner = {
  fn: (implementation?) => withJestWords(sinon.stub().callsFake(implementation ?? (() => {}))),
  spyOn: (object, name) => withJestWords(sinon.stub(object, name).callThrough()),
  clearAllMocks: onAll('resetHistory'),
  resetAllMocks: onAll('reset'),
  restoreAllMocks: onAll('reset'),
  isMockFunction: value => typeof value === 'function' && value.isSinonProxy === true,
  useFakeTimers() {
    clock = sinon.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'Date'] })
  },
  runOnlyPendingTimers: () => clock.runToLast(),
  useRealTimers: () => clock?.restore(),
}

export { expect }
