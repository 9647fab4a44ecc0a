import type { Container } from '../inject/container.js'
import { type Fault, throwIfAny } from '../inject/errors.js'
import { isThenable, runTask, type Task } from '../inject/task.js'
import type { MockKit } from '../mocks/mock-kit.js'
import { asInjections, type FilledVariable } from './block-variables.js'
import { type Argument, argumentsOf, type Body, type Injection, isMarkedAsMock } from './body.js'
import { bareThrow, caughtRefusal, lateCall, madeUpAssertion, unusedStub } from './faults.js'
import { type GuardedTest, lateCallReporter, watchFileOf } from './late-calls.js'
import type { GuardOptions } from './options.js'
import { failureReport, stubbingHint } from './report.js'
import { assertedCallsOn, unawaitedCallOn } from './source-facts.js'
import { SpyLog } from './spy-log.js'
import { warn } from './warn.js'
import { type Given, Wiring, type WiringFaults } from './wiring.js'

const NO_WIRING_FAULTS: WiringFaults = { certain: [], likely: [], possible: [] }

/** Watches one attempt at one test, and decides which signs of a wrong pass fail the test, and when. */
export class TestGuards {
  /** The test's own injector, then its children. */
  readonly injectors: Container[] = []
  readonly #hooks: Injection[] = []
  readonly #variables: FilledVariable[] = []
  readonly #log: SpyLog
  readonly #isStrict: boolean
  /** Undefined until the body begins. The body of a plain test is seen only where the test has variables. */
  #body: Body | undefined
  #givenToBody: Given['toBody'] = []
  #givenToVariables: Given['toVariables'] | undefined
  /** True while the body runs, and for good if it throws, skips its test or times out. */
  #isBodyUnfinished = false
  #hasThrownUnused = false

  constructor(
    private readonly test: GuardedTest,
    private readonly options: GuardOptions,
    private readonly kit: MockKit,
  ) {
    this.#isStrict = options.guards === 'strict'
    this.#log = kit.spies.listener = new SpyLog(this.#isStrict && !options.allowUnused)
    if (this.#isStrict) watchFileOf(test)
  }

  get #plan() {
    return (this.injectors[0] as Container).plan
  }

  /** Whether the test has variables of `inject()`, and its body has not begun. */
  get awaitsPlainBody(): boolean {
    return this.#variables.length > 0 && !this.#body
  }

  noteHook(hook: Injection): void {
    this.#hooks.push(hook)
  }

  noteVariable(filled: FilledVariable): void {
    this.#variables.push(filled)
  }

  /** Runs the body, and then the guards that fail a test in any mode. */
  watch(body: Body, invoke: () => unknown): Task<void> {
    this.#enter(body)
    return this.#follow(body, invoke)
  }

  /**
   * Runs a body that may have been given the runner's `done`. The runner would refuse a promise from such a function, so
   * unless the function returns a promise itself, its body counts as running until the test is over.
   */
  watchUntilDone(body: Body, invoke: () => unknown): unknown {
    this.#enter(body)
    let result: unknown
    try {
      result = invoke()
    } catch (error) {
      this.kit.unstubbed.isInBody = false
      throw error
    }
    if (isThenable(result)) return runTask(this.#follow(body, () => result))
    this.#isBodyUnfinished = false
    return result
  }

  #enter(body: Body): void {
    this.#body = body
    this.#givenToBody = argumentsOf(this.#plan, body)
    this.#givenToVariables = this.#argumentsOfVariables()
    this.#isBodyUnfinished = this.kit.unstubbed.isInBody = true
    const dropsCalls = body.facts?.variables.some(each => each.droppedCalls)
    this.#log.enterBody(dropsCalls ? unawaitedCallOn([...this.#givenToBody, ...this.#givenToVariables]) : undefined)
  }

  *#follow(body: Body, invoke: () => unknown): Task<void> {
    try {
      yield* this.#log.untilBodyEnds(invoke)
    } finally {
      this.kit.unstubbed.isInBody = false
    }
    if (!this.options.allowUnused && body.points.length + body.own.length > 0) {
      const given = { toBody: this.#givenToBody, toVariables: this.#givenToVariables ?? [], toHooks: [] }
      const faults = new Wiring(this.injectors, this.kit, given).afterBody(body)
      this.#hasThrownUnused = faults.length > 0
      throwIfAny(faults)
    }
    this.#isBodyUnfinished = false
  }

  /** Gives what fails the test. It runs after the shutdown, since a hook may yet use a stub or assert on it. */
  finish(hasFailed: boolean): Fault[] {
    const log = this.#log
    if (hasFailed || this.#isBodyUnfinished) {
      log.close(undefined)
      return []
    }
    const { certain, likely, possible } = this.#wiring(this.test)
    const failures = [...certain]
    const warnings = [...possible, ...this.#doubtfulAssertions(), ...this.kit.unstubbed.openReadWarnings()]
    if (this.#isStrict) {
      // If the test's source is unknown, it may have expected the refusal by name.
      const refusals = this.#body && !this.#body.facts ? warnings : failures
      failures.push(...likely)
      refusals.push(...this.#caughtRefusal())
      failures.push(...this.#unusedStubs())
    } else warnings.unshift(...likely.slice(0, 1))
    for (const fault of warnings) warn({ ...fault, path: [`test ${JSON.stringify(this.test.name)}`] })

    const onLateCall = lateCallReporter(this.test, this.#isStrict, this.#body?.at, log.unawaited)
    if (log.overdue[0]) onLateCall(log.overdue[0])
    log.close(onLateCall)
    return failures
  }

  /** The lines to add to the error of a failed test, which has this message. */
  report(message: string): string {
    if (this.injectors.length === 0) return ''
    const { overdue, unawaited } = this.#log
    const { toBody, toVariables, toHooks } = this.#given()
    const hint = stubbingHint(message, this.#plan, [...toBody, ...toVariables, ...toHooks])
    const { certain, likely, possible } = this.#hasThrownUnused ? NO_WIRING_FAULTS : this.#wiring()
    const suspicions = [
      ...(hint ? [hint] : []),
      ...certain,
      ...likely,
      ...possible,
      ...this.#unusedStubs(),
      ...overdue.slice(0, 1).map(call => lateCall(call, "the test's body", unawaited)),
    ]
    return failureReport(this.#plan, this.kit.unstubbed.bySuspicion(), suspicions)
  }

  #argumentsOfVariables(): Given['toVariables'] {
    return asInjections(this.#variables, this.#body?.facts).flatMap(each => argumentsOf(this.#plan, each))
  }

  #given(): Given {
    return {
      toBody: this.#givenToBody,
      toVariables: this.#givenToVariables ?? this.#argumentsOfVariables(),
      toHooks: this.#hooks.flatMap(hook => argumentsOf(this.#plan, hook)),
    }
  }

  #wiring(passed?: GuardedTest): WiringFaults {
    // With neither, the test has only called `start()` or had hooks, and nothing shows what it takes for its subject.
    if (!this.#body && (this.#variables.length === 0 || !passed)) return NO_WIRING_FAULTS
    const wiring = new Wiring(this.injectors, this.kit, this.#given())
    return wiring.atEnd(this.#body?.own ?? [], !!this.options.allowUnused, passed)
  }

  #unusedStubs(): Fault[] {
    const stubs = this.options.allowUnused ? [] : this.#log.unusedStubs()
    return stubs.map(stub => unusedStub(stub, this.#log.calls))
  }

  #caughtRefusal(): Fault[] {
    const { refusal } = this.kit.unstubbed
    return refusal && !this.#body?.facts?.namesRefusal ? [caughtRefusal(refusal)] : []
  }

  /** Assertions that may have passed only because of a value that a mock made up. */
  #doubtfulAssertions(): Fault[] {
    const facts = this.#body?.facts
    if (!facts) return []
    const madeUp = facts.bareThrow && this.kit.unstubbed.latestUndefined()
    const faults = facts.bareThrow && madeUp ? [bareThrow(facts.bareThrow, madeUp)] : []
    if (!facts.variables.some(each => each.assertedCalls)) return faults
    const mocks: Argument[] = [...this.#givenToBody, ...(this.#givenToVariables ?? [])].filter(isMarkedAsMock)
    for (const mock of mocks) {
      const asserted = assertedCallsOn(mock).find(({ text }) => this.#log.hasMadeUpResult(text))
      if (asserted) faults.push(madeUpAssertion(mock, asserted))
    }
    return faults
  }
}
