/** One thing that is wrong: what, how we got there, where, and what to type. */
export interface Fault {
  readonly code: string
  readonly problem: string
  /** The chain of dependencies, from the test's parameter down to the place of the fault. */
  readonly path?: readonly string[]
  /** File and line. */
  readonly at?: string | undefined
  readonly fix?: string | undefined
  readonly cause?: unknown
}

const BRAND = Symbol.for('injig.error')
const PATH_ENDS = 6

/**
 * The error that injig throws. It may hold several faults, since injig reports all that it finds at once. Its `code`,
 * `path`, `at` and `fix` are those of the first fault.
 *
 * @example
 * ```ts
 * import { bind, createInjector, InjigError } from 'injig'
 * import { Checkout } from './shop.js'
 *
 * try {
 *   await createInjector(bind(Checkout))
 * } catch (error) {
 *   if (error instanceof InjigError) console.log(error.code) // missing-binding
 * }
 * ```
 * @see docs/reference/errors.md
 */
export class InjigError extends Error {
  readonly code: string
  /** Every fault, each with its own code, problem, path, place and fix. */
  declare readonly faults: readonly Fault[]
  /** The chain of dependencies, from what was asked for down to the fault. */
  declare readonly path: readonly string[]
  /** The file and line of the fault, if known. */
  declare readonly at: string | undefined
  /** What to type or change, if injig can tell. */
  declare readonly fix: string | undefined

  constructor(first: Fault, ...more: Fault[]) {
    const faults = [first, ...more]
    const caused = faults.find(fault => 'cause' in fault)
    super(more.length === 0 ? formatFault(first) : formatAll(faults), caused && { cause: caused.cause })
    this.code = first.code
    this.stack &&= withoutOwnFrames(this.stack)
    // These fields are not enumerable. Runners print an error's enumerable fields, and the message says all of this
    // already.
    const details = { faults, path: first.path ?? [], at: first.at, fix: first.fix, [BRAND]: true }
    for (const name of Reflect.ownKeys(details)) {
      Object.defineProperty(this, name, { value: Reflect.get(details, name) })
    }
  }

  /** Gives the error as plain data. */
  toJSON(key?: string): object {
    // `JSON.stringify` passes a key. Vitest passes none, and would print any extra field of the result as one long
    // line.
    if (key !== undefined) return { ...this }
    const { name, message, stack } = this
    return 'cause' in this ? { name, message, stack, cause: this.cause } : { name, message, stack }
  }

  /** Makes `instanceof` work between the ESM and CommonJS copies of injig. */
  static override [Symbol.hasInstance](value: unknown): value is InjigError {
    return typeof value === 'object' && value !== null && Object.hasOwn(value, BRAND)
  }
}
InjigError.prototype.name = 'InjigError'

/** Removes injig's own frames from a stack trace, where they would bury the few lines that matter. */
export function withoutOwnFrames(stack: string): string {
  return stack.replace(/\n +at .*[\\/]injig[\\/]dist[\\/].*|\n +at .*\(<anonymous>\)$/gm, '')
}

export function throwIfAny([first, ...more]: readonly Fault[]): void {
  if (first) throw new InjigError(first, ...more)
}

export function faultsOf(thrown: unknown): readonly Fault[] {
  return thrown instanceof InjigError ? thrown.faults : [{ code: 'failed', problem: messageOf(thrown), cause: thrown }]
}

/** The message of a thrown value, which need not be an `Error`. It never throws. */
export function messageOf(thrown: unknown): string {
  try {
    if (typeof thrown !== 'object' || thrown === null) return String(thrown)
    if (!('message' in thrown) || typeof thrown.message !== 'string') return JSON.stringify(thrown)
    return thrown.message || describeBlank(thrown as AggregateError)
  } catch {
    return 'a value that cannot be printed'
  }
}

/** An error with an empty message. Node throws such an `AggregateError` when every address of a host refuses. */
function describeBlank(error: Partial<AggregateError>): string {
  const inner = (Array.isArray(error.errors) ? error.errors : [error.cause]).filter(each => each !== undefined)
  const name = error.constructor?.name ?? 'an error'
  return inner.length > 0 ? `${name}: ${inner.map(messageOf).join('; ')}` : `${name}, with no message`
}

export function formatFault({ code, problem, path = [], at, fix }: Fault): string {
  const steps =
    path.length > 2 * PATH_ENDS + 1
      ? [...path.slice(0, PATH_ENDS), `… ${path.length - 2 * PATH_ENDS} more`, ...path.slice(-PATH_ENDS)]
      : path
  const where = [steps.join(' → '), at].filter(Boolean).join('   ')
  return [`[${code}]: ${problem}`, where, fix].filter(Boolean).join('\n').replaceAll('\n', '\n  ')
}

/** Prints several faults as a numbered list. Advice that some of them share is printed only with the first. */
function formatAll(faults: readonly Fault[]): string {
  const said = new Set<string>()
  const texts = faults.map((fault, index) => {
    const lines = fault.fix?.split('\n').filter(line => !said.has(line))
    for (const line of lines ?? []) said.add(line)
    return `${index + 1}) ${formatFault({ ...fault, fix: lines?.length === 0 ? 'The fix is as above.' : lines?.join('\n') })}`
  })
  return [`${faults.length} faults`, ...texts].join('\n\n')
}
