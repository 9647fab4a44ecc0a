/** Adds injig's report, and the faults of a shutdown, to the error of a failed test. */
import { appendReport } from '../guards/report.js'
import { finishTest } from '../harness/schedule.js'
import { InjigError, messageOf } from '../inject/errors.js'

/** The thrown value is copied, not changed: it may be frozen, or be thrown again by another test. */
export function withText(thrown: unknown, text: string): unknown {
  if (!hasStack(thrown)) return text ? `${messageOf(thrown)}\n\n${text}` : thrown
  const copy = new Error()
  // A DOMException has these three as getters, which refuse to run on a copy.
  const inherited = ['name', 'message', 'code'].filter(name => name in thrown)
  for (const name of [...Reflect.ownKeys(thrown), ...inherited]) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(thrown, name)
    const value = Reflect.get(thrown, name)
    Object.defineProperty(copy, name, { value, enumerable, writable: true, configurable: true })
  }
  appendReport(copy, text)
  return Object.setPrototypeOf(copy, Object.getPrototypeOf(thrown))
}

export function hasStack(thrown: unknown): thrown is { readonly stack: string } {
  return typeof (thrown as { stack?: unknown } | null | undefined)?.stack === 'string'
}

/** Mocha and node:test show one error for a test, so the later errors become text below the first. */
export function asOneError([first, ...others]: readonly unknown[], report = ''): unknown {
  const text = [report, ...others.map(each => `Also: ${asText(each)}`)].filter(Boolean).join('\n\n')
  const result = withText(first, text)
  // node:test would print a string as one quoted line.
  return text && typeof result === 'string' ? Object.assign(new Error(result), { stack: result }) : result
}

/**
 * A later error as text, to go into the first error's message. Its stack frames say "from" in place of "at", or a
 * reporter would take them for the start of the first error's stack.
 */
function asText(thrown: unknown): string {
  if (!hasStack(thrown)) return messageOf(thrown)
  return thrown.stack.replace(/\n +at .*\bnode:.*/g, '').replace(/\n +at /g, '\n    from ')
}

/** Why a test has failed. */
export interface Verdict {
  readonly error: unknown
  /** Neither a skip nor an expected failure may hide a failed shutdown. */
  readonly hasShutdownFailed: boolean
}

/**
 * Shuts down the injector of a test that has met `errors` so far. Gives nothing if the test has still not failed.
 * What the guards find does not count against a skipped test.
 */
export async function verdictOf(
  id: object,
  errors: readonly unknown[],
  isSkipped: boolean,
): Promise<Verdict | undefined> {
  let report = ''
  const addReport = (lines: string) => {
    report = lines
  }
  const outcome = await finishTest(id, errors.length > 0 ? { message: messageOf(errors[0]), addReport } : undefined)
  outcome?.release()
  const { faults = [], findings = [] } = outcome ?? {}
  const [fault, ...more] = [...faults, ...(isSkipped ? [] : findings)]
  const all = [...errors, ...(fault ? [new InjigError(fault, ...more)] : [])]
  return all.length > 0 ? { error: asOneError(all, report), hasShutdownFailed: faults.length > 0 } : undefined
}

/** Runs every step, even after one has failed, and gives their errors. */
export async function errorsOf(steps: readonly (() => unknown)[]): Promise<unknown[]> {
  const errors: unknown[] = []
  for (const step of steps) {
    try {
      await step()
    } catch (error) {
      errors.push(error)
    }
  }
  return errors
}
