import type { Container } from '../inject/container.js'
import type { Fault } from '../inject/errors.js'

/** What the harness knows of a test that has failed. */
export interface FailedTest {
  readonly name: string
  readonly message: string
  /** Undefined if the test's plan had faults. */
  readonly injector: Container | undefined
  /** What went wrong in planning, building or stopping the test's objects. */
  readonly faults: readonly Fault[]
  /** The unstubbed calls and reads, with the likeliest cause first. A `name` is like `Gateway.charge`. */
  readonly madeUp: readonly { readonly name: string; readonly line: string }[]
}
