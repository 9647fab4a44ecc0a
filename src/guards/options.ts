export interface GuardOptions {
  /** `'strict'` fails a test that could pass for a wrong reason, where `'warn'`, the default, at most prints a warning. */
  readonly guards?: 'warn' | 'strict'
  /** A `Mocked<T>`, an `it.with` binding or a stub that nothing uses does not fail the test. */
  readonly allowUnused?: boolean
}
