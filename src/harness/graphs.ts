/** With `INJIG_GRAPHS=<folder>`, a failed test leaves a page of its graph. Without it, none of that code is loaded. */

import type { FailedTest } from '../admin/failed-test.js'
import type { Container } from '../inject/container.js'
import { type Fault, formatFault, messageOf } from '../inject/errors.js'
import { insidesOf } from '../mocks/identity.js'

/** What a test's run knows for its page. */
type TestFacts = Omit<FailedTest, 'message' | 'mocks'>

let writer: typeof import('../admin/graph-file.js') | undefined

const folder = () => globalThis.process?.env?.INJIG_GRAPHS

/**
 * Loads the code that writes the page. A test awaits this before it makes its injector, because a failure's report is
 * written synchronously. Undefined if there is nothing to load.
 */
export function loadGraphWriter(): Promise<void> | undefined {
  if (writer || !folder()) return undefined
  return import('../admin/graph-file.js').then(loaded => {
    writer = loaded
  })
}

/** Writes the page of a test that has failed with this message, and adds the page's path to the test's report. */
export function reportWithGraph(report: string, message: string, facts: () => TestFacts): string {
  const line = writeGraph(message, facts)
  return line ? `${report || 'injig:'}\n  ${line}` : report
}

/** Does the same for a test whose body passed, and which so has no report, if its shutdown or its guards have faults. */
export function faultsWithGraph(faults: Fault[], facts: () => TestFacts): Fault[] {
  const last = faults.at(-1)
  const line = last && writeGraph(faults.map(formatFault).join('\n\n'), facts)
  return line ? faults.with(-1, { ...last, fix: last.fix ? `${last.fix}\n${line}` : line }) : faults
}

/** Gives the line for the report. It never throws, which would hide the test's own error. */
function writeGraph(message: string, facts: () => TestFacts): string | undefined {
  const target = folder()
  if (!target) return undefined
  try {
    const test = facts()
    if (!writer || (!test.injector && test.faults.length === 0)) {
      return 'graph: none, because the test failed before it had an injector'
    }
    return `graph: ${writer.writeGraphFile(target, { ...test, message, mocks: mocksIn(test.injector) })}`
  } catch (error) {
    return `graph: cannot be written to INJIG_GRAPHS: ${messageOf(error)}`
  }
}

function mocksIn(injector: Container | undefined): FailedTest['mocks'] {
  if (!injector) return []
  return [...injector.plan.state.nodes.all().values()].flatMap(({ provider, storage, label }) => {
    const mock = provider.kind === 'mock' && insidesOf(injector.builderOf(storage.owner).kept[storage.slot]?.value)
    return mock ? { key: label, name: mock.name, wasUsed: mock.wasCalled(new Set()) || mock.wasRead(new Set()) } : []
  })
}
