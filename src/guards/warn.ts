import { type Fault, formatFault } from '../inject/errors.js'

const printed = new Set<string>()

/** Once, however many rows or retries a test has. Not through the console, which a project may have set to fail tests. */
export function warn(fault: Fault): void {
  const id = `${fault.problem} ${fault.at}`
  if (printed.has(id)) return
  printed.add(id)
  const text = `injig warning ${formatFault(fault)}`
  const stream = globalThis.process?.stderr
  if (stream) stream.write(`${text}\n`)
  else console.warn(text)
}
