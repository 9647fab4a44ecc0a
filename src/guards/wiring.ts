/** The guards that ask whether a test holds the objects that it thinks it does. faults.ts has their messages. */
import type { Container } from '../inject/container.js'
import type { Fault } from '../inject/errors.js'
import { leavesOf } from '../inject/modules/declarations.js'
import { sourceOf } from '../inject/plan/node.js'
import { insidesOf, isMock } from '../mocks/identity.js'
import type { MockKit } from '../mocks/mock-kit.js'
import { noteUsed, type VariableInjection, verdictOn, warnUnlessUsedLater } from './block-variables.js'
import { type Argument, type Body, isMarkedAsMock, isReal } from './body.js'
import { neverCalled, nothingReal, unusedBinding, unusedMock } from './faults.js'
import type { GuardedTest } from './late-calls.js'
import { isPassedByHand, isPassedTo, isSourceKnown } from './source-facts.js'

/** All that one test was given. */
export interface Given {
  readonly toBody: readonly Argument[]
  readonly toHooks: readonly Argument[]
  readonly toVariables: readonly Argument<VariableInjection>[]
}

/** What the wiring guards found, by how sure they are. */
export interface WiringFaults {
  /** These fail a test in any mode. */
  readonly certain: Fault[]
  /** These fail a test under `'strict'`, and otherwise warn. */
  readonly likely: Fault[]
  /** These only ever warn: without the test's source, a mock may have been passed by hand unseen. */
  readonly possible: Fault[]
}

const wasCalled = ({ value }: Argument) => !!insidesOf(value)?.wasCalled(new Set())
const wasRead = ({ value }: Argument) => !!insidesOf(value)?.wasRead(new Set())

/** Judges one test, as it stands at one moment. */
export class Wiring {
  readonly #hasBuiltReal: boolean
  /**
   * The arguments of the body and of the hooks, since a hook may take the subject and keep it in a variable. If the
   * body and a hook take the same mock, only the body's argument is listed.
   */
  readonly #all: readonly Argument[]

  /** `injectors` has the test's own, then its children. */
  constructor(
    private readonly injectors: readonly Container[],
    private readonly kit: MockKit,
    private readonly given: Given,
  ) {
    this.#hasBuiltReal = injectors.some(each => each.hasBuiltReal)
    const isNew = ({ value }: Argument) => !given.toBody.some(each => each.value === value)
    this.#all = [...given.toBody, ...[...given.toVariables, ...given.toHooks].filter(isNew)]
  }

  get #plan() {
    return (this.injectors[0] as Container).plan
  }

  /** What fails a test in any mode as soon as its body has ended. */
  afterBody({ own }: Body): Fault[] {
    if (!this.#hasBuiltReal) return []
    const mocks = this.given.toBody.filter(each => this.#isCertain(each) && this.#isUnused(each))
    return [...mocks.map(each => this.#unusedMock(each)), ...this.#unusedBindings(own)]
  }

  /** The verdict after the hooks too. `test` is given for a test that has passed, which then counts for its block. */
  atEnd(own: Body['own'], allowUnused: boolean, test?: GuardedTest): WiringFaults {
    const found: WiringFaults = { certain: [], likely: [], possible: [] }
    const hasReal = this.#all.some(isReal)
    const subject = hasReal ? undefined : this.#mockedSubject()
    if (subject) found.likely.push(nothingReal(this.#plan, subject))
    // A test of a free function takes nothing but mocks, and may leave some of them alone.
    if (subject || allowUnused || (!hasReal && !this.#hasBuiltReal)) return found

    for (const mock of this.given.toBody.filter(each => this.#isUnused(each))) {
      if (!isSourceKnown(mock)) found.possible.push(this.#unusedMock(mock))
      else if (!this.#mayReachOtherContainer(mock)) found.likely.push(this.#unusedMock(mock))
    }
    for (const mock of this.#unusedInVariables(test)) {
      if (this.#isCertain(mock)) found.certain.push(this.#unusedMock(mock))
      else if (!this.#mayReachOtherContainer(mock)) found.likely.push(this.#unusedMock(mock))
    }
    found.likely.push(...this.#unusedBindings(own))
    return found
  }

  #unusedInVariables(test: GuardedTest | undefined): Argument[] {
    return this.given.toVariables.filter(mock => {
      if (!isMarkedAsMock(mock)) return false
      const { variable } = mock.of
      // If the body also takes this mock as a parameter, the mock has been judged there, and is not judged again.
      if (!this.#all.includes(mock) || !this.#isUnused(mock)) {
        noteUsed(variable)
        return false
      }
      const verdict = verdictOn(mock, this.#plan)
      if (verdict === 'undecided' && test) {
        warnUnlessUsedLater(variable, test, () => unusedMock(this.#plan, mock, this.#all, 'any test of its block'))
      }
      return verdict === 'unused'
    })
  }

  /** Whether injig itself built the subject, and so knows for sure which mocks it was given. */
  #isCertain(mock: Argument): boolean {
    return this.#hasBuiltReal && mock.point.kind !== 'member' && isSourceKnown(mock) && !this.#whyNeverCalled(mock)
  }

  /** The test or a hook may have given the mock to the container that made a bridged subject. */
  #mayReachOtherContainer(mock: Argument): boolean {
    return [mock, ...this.given.toHooks].some(each => each.value === mock.value && isPassedByHand(each))
  }

  /** Whether an argument is a `Mocked` that nothing receives or calls, and that the test gives to no code. */
  #isUnused(mock: Argument): boolean {
    if (!isMarkedAsMock(mock) || this.#isReceived(mock)) return false
    if (this.kit.namedMocks?.handedOut?.has(mock.value) || wasCalled(mock)) return false
    const receivers = [...this.given.toBody, ...this.given.toVariables].filter(isReal)
    return !(wasRead(mock) && isPassedByHand(mock)) && !isPassedTo(receivers, mock)
  }

  #unusedMock(mock: Argument): Fault {
    const reason = this.#whyNeverCalled(mock)
    if (reason) return neverCalled(mock, reason)
    return unusedMock(this.#plan, mock, [...this.given.toBody, ...this.given.toVariables])
  }

  /**
   * Why another container, such as Nest's, will never call a mock, if that is so. Such a mock still keeps the real
   * object out of the application, which may be all that the test wants.
   */
  #whyNeverCalled({ node }: Argument): string | undefined {
    return this.#plan.foreignGraphs.map(graph => graph.whyNeverCalled(node)).find(Boolean)
  }

  /** A mock that a child injector's object receives counts as received too. */
  #isReceived(mock: Argument): boolean {
    return this.injectors.some(({ plan }) => plan.state.received.has(mock.node)) && !this.#whyNeverCalled(mock)
  }

  /** The bindings of the test's `it.with` modules that no later one overrides, and that had no say in the plan. */
  #unusedBindings(own: Body['own']): Fault[] {
    if (own.length === 0) return []
    const unused = leavesOf(own).filter(each => !this.injectors.some(({ plan }) => plan.state.used.has(each)))
    const inForce = unused.length > 0 ? this.#plan.level.declarations() : undefined
    return unused
      .filter(each => inForce?.has(each) && !(each.kind === 'binding' && each.isDefault))
      .map(each => unusedBinding(this.#plan, each))
  }

  /** In a test that was given nothing real: the mock that the test seems to take for its subject. */
  #mockedSubject(): Argument | undefined {
    const unmarked = this.#all.filter(each => !isMarkedAsMock(each) && isMock(each.value))
    // If a marked mock was called, some code has run, which the test imported for itself.
    if (unmarked.length === 0 || this.#all.some(each => isMarkedAsMock(each) && wasCalled(each))) return undefined
    // An eager object may receive the mock, and the mock may have real members.
    const mayMeetReal = (each: Argument) => this.#isReceived(each) || sourceOf(each.node).edges.length > 0
    const suspects = this.#hasBuiltReal ? unmarked.filter(each => !mayMeetReal(each)) : unmarked
    return suspects.find(wasCalled) ?? suspects.find(wasRead)
  }
}
