import { type Place, placeOfCall } from '../inject/place.js'
import { isThenable, type Task } from '../inject/task.js'
import type { AnyFunction } from '../mocks/spies/doubles.js'
import type { Spy, SpyListener } from '../mocks/spies/spy.js'

export interface Call {
  readonly spy: Spy
  readonly args: readonly unknown[]
}

/** The first stub that a test's body put on a spy. */
export interface Stub {
  readonly spy: Spy
  readonly callsBefore: number
  readonly place: Place | undefined
}

/** How many stack frames to search for the test's own line, when vitest-when or jest-when made the stub. */
const LIBRARY_FRAMES = 8
/**
 * After a body, its leftover promises count as settled once no mock is called for `QUIET_TURNS` turns of the microtask
 * queue. `MOST_TURNS` ends the wait for a worker whose loop calls a mock for ever.
 */
const QUIET_TURNS = 24
const MOST_TURNS = 240

/** What one test does with its spies, and when. */
export class SpyLog implements SpyListener {
  /** The first call of each spy. */
  readonly calls: Call[] = []
  /**
   * The calls that came just after the body ended, and that the body should have awaited. Only a spy's first call is
   * listed.
   */
  readonly overdue: Call[] = []
  /** The call whose promise the body drops, such as `checkout.pay(…)`, if the compile step found one. */
  unawaited: string | undefined
  /**
   * The phase is `'hooks'` both before and after the body. Calls made then, by hooks or the shutdown, are never late.
   */
  #phase: 'hooks' | 'body' | 'awaiting body' | 'settling' | 'over' = 'hooks'
  #stubs: Map<Spy, Stub> | undefined
  /** The spies that have answered a call of the body with real code, or with a stub that was made before the body. */
  #answered: Set<Spy> | undefined
  #foundUncalled: Set<Spy> | undefined
  #callCount = 0
  #onLateCall: ((call: Call) => void) | undefined

  /** Recording a stub's place costs a stack trace, so `keepsPlaces` is set only where an unused stub fails the test. */
  constructor(private readonly keepsPlaces: boolean) {}

  stubbed(spy: Spy, callee: AnyFunction, isThroughLibrary: boolean): void {
    // A spy that has answered already may be stubbed again in vain: that is how a test shows that a result is cached.
    if (!this.#isInBody || this.#answered?.has(spy) || this.#stubs?.has(spy)) return
    const place = this.keepsPlaces ? placeOfCall(callee, undefined, isThroughLibrary ? LIBRARY_FRAMES : 1) : undefined
    this.#stubs ??= new Map()
    this.#stubs.set(spy, { spy, callsBefore: spy.callCount, place })
  }

  foundUncalled(spy: Spy): void {
    if (!this.#isInBody) return
    this.#foundUncalled ??= new Set()
    this.#foundUncalled.add(spy)
  }

  called(spy: Spy, args: readonly unknown[]): void {
    this.#callCount++
    if (this.#isInBody && spy.hasAnswer && !this.#stubs?.has(spy))
      this.#answered = (this.#answered ?? new Set()).add(spy)
    if (this.#phase === 'over') this.#onLateCall?.({ spy, args })
    else if (spy.callCount === 1) this.#calledFirst({ spy, args })
  }

  #calledFirst(call: Call): void {
    this.calls.push(call)
    if (this.#phase === 'hooks' || this.#phase === 'body') return
    // Work that the code leaves running does no harm, unless the body dropped its promise, stubbed this spy, or
    // asserted that this spy was not called.
    if (!this.unawaited && !this.#stubs?.has(call.spy) && !this.#foundUncalled?.has(call.spy)) return
    if (this.#phase === 'settling') this.overdue.push(call)
    // An async body may have ended without our having heard yet. If so, the callback that tells us is already in the
    // microtask queue, and the phase will have changed one turn from now.
    else void Promise.resolve().then(() => this.#phase !== 'awaiting body' && this.overdue.push(call))
  }

  enterBody(unawaited: string | undefined): void {
    this.#phase = 'body'
    this.unawaited = unawaited
  }

  /**
   * Runs the body, and then lets the promises that it left behind settle. A mock's promises need no timer, so the calls
   * that the body failed to await come before any hook runs.
   */
  *untilBodyEnds(invoke: () => unknown): Task<void> {
    try {
      const result = invoke()
      this.#phase = 'awaiting body'
      if (isThenable(result)) yield result
    } finally {
      // A test that timed out may be over by now.
      if (!this.#isOver) yield* this.#settle()
    }
  }

  get #isInBody(): boolean {
    return this.#phase === 'body' || this.#phase === 'awaiting body'
  }

  get #isOver(): boolean {
    return this.#phase === 'over'
  }

  *#settle(): Task<void> {
    this.#phase = 'settling'
    if (this.unawaited || this.#foundUncalled || this.unusedStubs().length > 0) yield this.#untilQuiet()
    if (!this.#isOver) this.#phase = 'hooks'
  }

  async #untilQuiet(): Promise<void> {
    for (let turn = 0, quiet = 0; quiet < QUIET_TURNS && turn < MOST_TURNS; turn++) {
      const before = this.#callCount
      await undefined
      quiet = this.#callCount === before ? quiet + 1 : 0
    }
  }

  /** Whether the spy of this name has been called, and has no stub or real code to answer with. */
  hasMadeUpResult(name: string): boolean {
    const named = this.calls.filter(({ spy }) => spy.name === name)
    return named.length > 0 && !named.some(({ spy }) => spy.hasAnswer)
  }

  unusedStubs(): Stub[] {
    const unused: Stub[] = []
    for (const stub of this.#stubs?.values() ?? []) {
      if (stub.spy.callCount === stub.callsBefore && !stub.spy.isAssertedOn) unused.push(stub)
    }
    return unused
  }

  /** Lets go of what was recorded. From now on, every call of the test's spies goes to `onLateCall`. */
  close(onLateCall: ((call: Call) => void) | undefined): void {
    this.#phase = 'over'
    this.#onLateCall = onLateCall
    this.#stubs = this.#answered = this.#foundUncalled = undefined
    this.calls.length = this.overdue.length = 0
  }
}
