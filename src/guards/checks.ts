/** Which of a test's arguments and bindings are suspect. faults.ts puts that into words. */
import type { Container } from '../inject/container.js'
import { leavesOf } from '../inject/modules/declarations.js'
import { sourceOf } from '../inject/plan/node.js'
import { insidesOf, isMock } from '../mocks/identity.js'
import type { MockKit } from '../mocks/mock-kit.js'
import { type Argument, type Body, isMarkedAsMock, isReal } from './body.js'
import { isPassedByHand, isPassedTo } from './body-text.js'

const wasCalled = ({ value }: Argument) => !!insidesOf(value)?.wasCalled(new Set())
const wasRead = ({ value }: Argument) => !!insidesOf(value)?.wasRead(new Set())

/** What a child injector uses is used. */
function isReceived(injectors: readonly Container[], { node }: Argument): boolean {
  return injectors.some(({ plan }) => plan.state.received.has(node))
}

/** The `Mocked` arguments that nothing receives or calls, and that the test gives no code to read. */
export function unusedMocks(injectors: readonly Container[], kit: MockKit, given: readonly Argument[]): Argument[] {
  return given.filter(each => {
    if (!isMarkedAsMock(each) || isReceived(injectors, each)) return false
    if (kit.namedMocks?.handedOut?.has(each.value) || wasCalled(each)) return false
    return !(wasRead(each) && isPassedByHand(each)) && !isPassedTo(given.filter(isReal), each)
  })
}

/** The bindings of the test's `it.with` layers that count, yet had no say in the plan. */
export function unusedBindings(injectors: readonly Container[], { own }: Body) {
  const unused =
    own.length > 0 ? leavesOf(own).filter(each => !injectors.some(({ plan }) => plan.state.used.has(each))) : []
  const counting = unused.length > 0 ? injectors[0]?.plan.level.declarations() : undefined
  return unused.filter(each => counting?.has(each) && !(each.kind === 'binding' && each.isDefault))
}

/** In a test that was given nothing real: the mock that it seems to take for its subject. */
export function mockedSubject(injectors: readonly Container[], given: readonly Argument[]): Argument | undefined {
  const unmarked = given.filter(each => !isMarkedAsMock(each) && isMock(each.value))
  // Then some code has run, which the test imported for itself.
  if (unmarked.length === 0 || given.some(each => isMarkedAsMock(each) && wasCalled(each))) return undefined
  // An eager object may receive the mock, and the mock may have real members.
  const mayMeetReal = (each: Argument) => isReceived(injectors, each) || sourceOf(each.node).edges.length > 0
  const hasBuiltReal = injectors.some(each => each.hasBuiltReal)
  const suspects = hasBuiltReal ? unmarked.filter(each => !mayMeetReal(each)) : unmarked
  return suspects.find(wasCalled) ?? suspects.find(wasRead)
}
