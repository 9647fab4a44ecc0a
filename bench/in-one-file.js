/** Benchmarks that are one Vitest file, which measures itself. */
import { report } from './measure.js'
import { rounds } from './options.js'
import { createProject, fixture } from './project.js'

export async function resultOf(name, more = {}) {
  const shared = {
    'subject.ts': fixture('subject.ts'),
    'rounds.ts': fixture('rounds.ts'),
    'round-count.ts': `export const ROUNDS = ${rounds(21)}`,
  }
  const project = createProject({ files: { ...shared, ...more, 'bench.test.ts': fixture(name) } })
  await project.run()
  return project.readJson('result.json')
}

export async function wholeTest() {
  const samples = await resultOf('whole-test.ts')
  const { 'hand-wired': _, ...harnesses } = samples
  report('A whole Vitest test: one subject, 8 mocked dependencies, 2 stubbed calls', 'µs', samples)
  report('The same, against injig', 'µs', harnesses)
}

export async function retention() {
  console.log('\n10,000 tests in one file, each passing a 4 KB array to a spy: what is left afterwards')
  for (const [name, { bytesPerTest, stillAlive }] of Object.entries(await resultOf('retention.ts'))) {
    console.log(
      `  ${name.padEnd(26)}${String(bytesPerTest).padStart(6)} bytes a test, ${stillAlive} of 20000 arrays and subjects alive`,
    )
  }
}
