/** With `INJIG_GRAPHS=<folder>`, a failed test leaves a page of its graph. Without it, none of that code is loaded. */
import { type Fault, messageOf } from '../inject/errors.js'
import type { Injector } from '../inject/injector.js'

let writer: typeof import('../admin/graph-file.js') | undefined

const folder = () => globalThis.process?.env?.INJIG_GRAPHS

/** To be awaited before a test's injector is made, since its report cannot wait. Undefined if there is nothing to load. */
export function loadGraphWriter(): Promise<void> | undefined {
  if (writer || !folder()) return undefined
  return import('../admin/graph-file.js').then(loaded => {
    writer = loaded
  })
}

/** Writes a failed test's page, and adds its path to the test's report. */
export function reportWithGraph(report: string, testName: string, injector: Injector | undefined): string {
  const line = writeGraph(testName, injector)
  return line ? `${report || 'injig:'}\n  ${line}` : report
}

/** The same for a test that passed, and so has no report, if its shutdown has faults. */
export function faultsWithGraph(faults: Fault[], testName: string, injector: Injector | undefined): Fault[] {
  const last = faults.at(-1)
  const line = last && writeGraph(testName, injector)
  return line ? faults.with(-1, { ...last, fix: last.fix ? `${last.fix}\n${line}` : line }) : faults
}

/** It never throws, which would hide the test's own error. */
function writeGraph(testName: string, injector: Injector | undefined): string | undefined {
  const target = folder()
  if (!target) return undefined
  if (!injector || !writer) return 'graph: none, because the test failed before it had an injector'
  try {
    return `graph: ${writer.writeGraphFile(target, testName, injector)}`
  } catch (error) {
    return `graph: cannot be written to INJIG_GRAPHS: ${messageOf(error)}`
  }
}
