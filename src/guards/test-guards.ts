import type { Container } from '../inject/container.js'
import { type Fault, throwIfAny } from '../inject/errors.js'
import type { Task } from '../inject/task.js'
import { functionMetadata } from '../metadata/read.js'
import type { MockKit } from '../mocks/mock-kit.js'
import { type Argument, argumentsOf, type Body, type Injection, isReal } from './body.js'
import { expectsRefusal, isPassedByHand } from './body-text.js'
import { mockedSubject, unusedBindings, unusedMocks } from './checks.js'
import { caughtRefusal, lateCall, nothingReal, unusedBinding, unusedMock, unusedStub } from './faults.js'
import { type GuardedTest, lateCallReporter, watchFileOf } from './late-calls.js'
import type { GuardOptions } from './options.js'
import { failureReport, stubbingHint } from './report.js'
import { SpyLog } from './spy-log.js'
import { warn } from './warn.js'

/** Watches one attempt at one test, and decides which signs of a wrong pass fail it, and when. */
export class TestGuards {
  /** The test's own, then its children. */
  readonly injectors: Container[] = []
  readonly #hooks: Injection[] = []
  readonly #log: SpyLog
  readonly #isStrict: boolean
  #body: Body | undefined
  #given: readonly Argument[] = []
  /** Not so for a body that threw, skipped its test or timed out. */
  #hasBodyPassed = false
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

  get #hasBuiltReal(): boolean {
    return this.injectors.some(each => each.hasBuiltReal)
  }

  noteHook(hook: Injection): void {
    this.#hooks.push(hook)
  }

  /** Runs the body, and then the guards that fail a test in any mode. */
  *watch(body: Body, invoke: () => unknown): Task<void> {
    this.#body = body
    this.#given = argumentsOf(this.#plan, body)
    const { unstubbed } = this.kit
    unstubbed.isInBody = true
    try {
      yield* this.#log.during(body, invoke)
    } finally {
      unstubbed.isInBody = false
    }
    if (this.#hasBuiltReal) {
      const faults = this.#unusedWiring(body, ({ point }) => point.kind !== 'member')
      this.#hasThrownUnused = faults.length > 0
      throwIfAny(faults)
    }
    this.#hasBodyPassed = true
  }

  /** After the shutdown, since a hook may yet use a stub or assert on it. Gives what fails the test. */
  finish(hasFailed: boolean): Fault[] {
    const hasPassed = !hasFailed && (this.#hasBodyPassed || !this.#body)
    const log = this.#log
    const at = this.#body && functionMetadata(this.#body.run)?.at
    const onLateCall = hasPassed ? lateCallReporter(this.test, this.#isStrict, at, log.unawaited) : undefined
    const wiring = hasPassed ? this.#wiring() : []
    const faults = hasPassed && this.#isStrict ? [...wiring, ...this.#caughtRefusal(), ...this.#unusedStubs()] : []
    if (wiring[0] && !this.#isStrict) warn({ ...wiring[0], path: [`test ${JSON.stringify(this.test.name)}`] })
    if (log.overdue[0]) onLateCall?.(log.overdue[0])
    log.close(onLateCall)
    return faults
  }

  /** The lines to add to the error of a failed test, which has this message. */
  report(message: string): string {
    if (this.injectors.length === 0) return ''
    const { overdue, unawaited } = this.#log
    const hint = stubbingHint(message, this.#plan, [...this.#given, ...this.#givenToHooks()])
    const suspicions = [
      ...(hint ? [hint] : []),
      ...(this.#hasThrownUnused ? [] : this.#wiring()),
      ...this.#unusedStubs(),
      ...overdue.slice(0, 1).map(call => lateCall(call, "the test's body", unawaited)),
    ]
    return failureReport(this.#plan, this.kit.unstubbed.bySuspicion(), suspicions)
  }

  #givenToHooks(): Argument[] {
    return this.#hooks.flatMap(hook => argumentsOf(this.#plan, hook))
  }

  /** A hook may take the subject, and keep it in a variable. Where both take a mock, the body's word counts. */
  #givenAnywhere(): Argument[] {
    const isNew = ({ value }: Argument) => !this.#given.some(each => each.value === value)
    return [...this.#given, ...this.#givenToHooks().filter(isNew)]
  }

  /** What shows that the test does not hold the objects that it thinks it does. */
  #wiring(): Fault[] {
    const body = this.#body
    if (!body) return []
    const hasReal = this.#given.some(isReal) || this.#givenToHooks().some(isReal)
    const subject = hasReal ? undefined : mockedSubject(this.injectors, this.#givenAnywhere())
    if (subject) return [nothingReal(this.#plan, subject)]
    if (!hasReal && !this.#hasBuiltReal) return []
    // The test or a hook may have given the mock to the container that made the subject.
    const isKept = (mock: Argument) =>
      ![mock, ...this.#givenToHooks()].some(each => each.value === mock.value && isPassedByHand(each))
    return this.#unusedWiring(body, isKept)
  }

  #unusedWiring(body: Body, counts: (mock: Argument) => boolean): Fault[] {
    if (this.options.allowUnused) return []
    const { injectors } = this
    const mocks = unusedMocks(injectors, this.kit, this.#given).filter(counts)
    return [
      ...mocks.map(each => unusedMock(this.#plan, each, this.#given)),
      ...unusedBindings(injectors, body).map(each => unusedBinding(this.#plan, each)),
    ]
  }

  #unusedStubs(): Fault[] {
    const stubs = this.options.allowUnused ? [] : this.#log.unusedStubs()
    return stubs.map(stub => unusedStub(stub, this.#log.calls))
  }

  #caughtRefusal(): Fault[] {
    const { refusal } = this.kit.unstubbed
    return refusal && !(this.#body && expectsRefusal(this.#body)) ? [caughtRefusal(refusal)] : []
  }
}
