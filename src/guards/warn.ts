import { type Fault, formatFault } from '../inject/errors.js'

const printed = new Set<string>()

/**
 * Prints a warning once, however many rows or retries its test has. It avoids the console where it can, because some
 * projects make any console output fail a test.
 */
export function warn(fault: Fault): void {
  const id = `${fault.problem} ${fault.at}`
  if (printed.has(id)) return
  printed.add(id)
  const text = `injig warning ${formatFault(fault)}`
  const stream = globalThis.process?.stderr
  if (stream) stream.write(`${text}\n`)
  else console.warn(text)
}
