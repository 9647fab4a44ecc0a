import { type Place, placeOfCall } from '../inject/place.js'
import { isThenable, type Task } from '../inject/task.js'
import type { AnyFunction } from '../mocks/spies/doubles.js'
import type { Spy, SpyListener } from '../mocks/spies/spy.js'

export interface Call {
  readonly spy: Spy
  readonly args: readonly unknown[]
}

/** The first stub that the body put on a spy. */
export interface Stub {
  readonly spy: Spy
  readonly callsBefore: number
  readonly place: Place | undefined
}

/** Enough to get past the frames of vitest-when or jest-when. */
const LIBRARY_FRAMES = 8
/** In turns of the microtask queue. A worker's loop may never let that queue run empty. */
const QUIET_TURNS = 24
const MOST_TURNS = 240

/** What one test does with its spies, and when. */
export class SpyLog implements SpyListener {
  /** The first call of each spy. */
  readonly calls: Call[] = []
  /** The first calls that the body was concerned with, but did not wait for. */
  readonly overdue: Call[] = []
  /** The call whose promise the body drops, if its text shows one. */
  unawaited: string | undefined
  /** Between the body and `'over'`, hooks and the shutdown may call what they like. */
  #phase: 'hooks' | 'body' | 'awaiting body' | 'settling' | 'over' = 'hooks'
  #stubs: Map<Spy, Stub> | undefined
  /** The spies that have answered a call of the body with a stub from before it, or with real code. */
  #answered: Set<Spy> | undefined
  #foundUncalled: Set<Spy> | undefined
  #callCount = 0
  #onLateCall: ((call: Call) => void) | undefined

  /** A stub's place costs a stack frame, so it is kept only where an unused one fails the test. */
  constructor(private readonly keepsPlaces: boolean) {}

  stubbed(spy: Spy, callee: AnyFunction, isThroughLibrary: boolean): void {
    // To stub anew what has answered already is how a test shows that a result is cached.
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
    // Work that the code leaves running does no harm, unless the test counted on it or on its absence.
    if (!this.unawaited && !this.#stubs?.has(call.spy) && !this.#foundUncalled?.has(call.spy)) return
    if (this.#phase === 'settling') this.overdue.push(call)
    // The body's promise may have settled already. If so, word of that is ahead of this in the queue.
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

  /** Forgets the test. From now on every call is late. */
  close(onLateCall: ((call: Call) => void) | undefined): void {
    this.#phase = 'over'
    this.#onLateCall = onLateCall
    this.#stubs = this.#answered = this.#foundUncalled = undefined
    this.calls.length = this.overdue.length = 0
  }
}
