import { readdirSync } from 'node:fs'
import { median } from './measure.js'
import { rounds, sized } from './options.js'
import { createProject, RUNNERS } from './project.js'

const FILES = sized(20)

/**
 * Times its own import of injig, and notes whether the parser's native library is in its process. It also runs a test of
 * the harness, since only such a test fills V8's code cache for the next file.
 */
const probe = (runner, index) => `
import { writeFileSync } from 'node:fs'
import { it } from '${RUNNERS[runner]}'
const began = performance.now()
const { harness } = ${runner === 'vitest' ? "await import('injig/vitest')" : "require('injig/jest')"}
const milliseconds = performance.now() - began
const loaded = ${runner === 'vitest' ? 'process.report.getReport().sharedObjects' : 'Object.keys(require.cache)'}
harness().it('runs', () => {})
it('reports', () => writeFileSync('import-${index}.json', JSON.stringify({ milliseconds, hasParser: loaded.some(path => /oxc-/.test(path)) })))`

const empty = runner => `import { it } from '${RUNNERS[runner]}'\nit('is empty', () => {})`

async function projectOf(runner, count, text) {
  const files = Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`${index}.test.ts`, text(runner, index)]),
  )
  const project = createProject({ runner, files })
  await project.run(ONE_AT_A_TIME)
  return project
}
const ONE_AT_A_TIME = ['--maxWorkers=1']

export async function importCost() {
  console.log(
    "\nImporting injig in a test file, beside an empty file's time (one worker, warm, the runner's start left out)",
  )
  for (const runner of ['vitest', 'jest']) {
    const [one, many, importing] = [
      await projectOf(runner, 1, empty),
      await projectOf(runner, FILES + 1, empty),
      await projectOf(runner, FILES, probe),
    ]
    const perFile = []
    const imports = []
    for (let round = 0; round < rounds(3); round++) {
      const [long, short] = [await many.run(ONE_AT_A_TIME), await one.run(ONE_AT_A_TIME)]
      perFile.push(((long.wall - short.wall) / FILES) * 1000)
      await importing.run(ONE_AT_A_TIME)
      imports.push(
        ...readdirSync(importing.root)
          .filter(name => name.startsWith('import-'))
          .map(importing.readJson),
      )
    }
    const [cost, base] = [median(imports.map(each => each.milliseconds)), median(perFile)]
    const parser = imports.some(each => each.hasParser) ? 'LOADED' : 'not loaded'
    console.log(
      `  ${runner.padEnd(8)}${cost.toFixed(1)} ms of ${base.toFixed(1)} ms: ${((cost / base) * 100).toFixed(1)}%; parser ${parser}`,
    )
  }
}
