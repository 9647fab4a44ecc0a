/** The chain of the harness's `it` under Mocha and node:test. Neither runner has tables, so injig supplies `each`. */
import { format, inspect } from 'node:util'
import { type ChainStep, type Registration, rowLengths, tableIn } from '../harness/runner.js'
import { InjigError } from '../inject/errors.js'

const MODES = ['skip', 'only', 'todo'] as const

const TO_SKIP = 'Write: (condition ? it.skip : it)(…)'
const TO_FAIL = 'Assert on the error, as with assert.rejects(…).'

/** What to write in place of each link that only Vitest or Jest has. */
const ALTERNATIVES: Readonly<Record<string, string>> = {
  for: 'Use it.each.',
  skipIf: TO_SKIP,
  runIf: TO_SKIP,
  fails: TO_FAIL,
  failing: TO_FAIL,
  concurrent: 'Mocha runs one test at a time. Under node:test, write: describe(name, { concurrency: true }, …)',
  sequential: 'Leave it out: tests run one at a time by default.',
}

/** Stands for the runner's `it`. It has the links that the runner lacks too, so that `testsOf` can say what to write. */
export const LINKS: object = Object.fromEntries(
  [...MODES, 'each', ...Object.keys(ALTERNATIVES)].map(name => [name, true]),
)

/** One test to declare with the runner. */
export interface Declared extends Readonly<Partial<Record<(typeof MODES)[number], true>>> {
  readonly title: string
  readonly row: readonly unknown[]
}

export function testsOf({ steps, before: [name], suffix }: Registration, runner: string): Declared[] {
  for (const step of steps) {
    const fix = ALTERNATIVES[step.name]
    if (fix) throw new InjigError({ code: 'unsupported-runner', problem: `${runner} has no it.${step.name}`, fix })
  }
  if (typeof name !== 'string') {
    throw new InjigError({ code: 'invalid-argument', problem: `a test's name must be a string, not ${inspect(name)}` })
  }
  const modes = Object.fromEntries(
    MODES.filter(mode => steps.some(step => step.name === mode)).map(mode => [mode, true]),
  )
  const table = tableIn(steps)
  if (!table) return [{ ...modes, title: name + suffix, row: [] }]
  const rows = rowsOf(table)
  if (rows.length === 0 && !modes.skip) throw badTable('has no rows, so it would test nothing')
  return rows.map((row, index) => ({ ...modes, title: titleOf(name, row, index) + suffix, row }))
}

function badTable(problem: string): InjigError {
  return new InjigError({ code: 'invalid-argument', problem: `the table of it.each ${problem}` })
}

function rowsOf(table: ChainStep): (readonly unknown[])[] {
  const [rows, ...cells] = table.args ?? []
  if (!Array.isArray(rows)) throw badTable(`must be an array or a template, not ${inspect(rows)}`)
  if (!('raw' in rows)) return rowLengths(table) ? rows : rows.map(value => [value])

  const headings = String(rows[0])
    .split('|')
    .map(heading => heading.trim())
  if (cells.length % headings.length !== 0) throw badTable(`has ${cells.length} cells for ${headings.length} columns`)
  return Array.from({ length: cells.length / headings.length }, (_, row) => [
    Object.fromEntries(headings.map((heading, column) => [heading, cells[row * headings.length + column]])),
  ])
}

/** Fills in `%s` and its like from the row's values, `%#` from its index, and `$name.path` from a row that is an object. */
function titleOf(template: string, row: readonly unknown[], index: number): string {
  const unused = [...row]
  const oneLine = (value: unknown) => inspect(value, { breakLength: Number.POSITIVE_INFINITY })
  return template.replace(/%[sdifjoOp#%]|\$(\w+(?:\.\w+)*)/g, (placeholder, path?: string) => {
    const names = path?.split('.')
    if (names) {
      const isMember = typeof row[0] === 'object' && (names[0] as string) in Object(row[0])
      return isMember ? oneLine(names.reduce((holder, name) => Object(holder)[name], row[0])) : placeholder
    }
    if (placeholder === '%%') return '%'
    if (placeholder === '%#') return String(index)
    if (unused.length === 0) return placeholder
    return /[oOp]/.test(placeholder) ? oneLine(unused.shift()) : format(placeholder, unused.shift())
  })
}
