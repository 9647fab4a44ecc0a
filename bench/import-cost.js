import { readdirSync } from 'node:fs'
import { median } from './measure.js'
import { createProject } from './project.js'

const FILES = 20

/** Times its own import of injig, and notes whether the parser's native library is in its process. */
const probe = (runner, index) => `
import { writeFileSync } from 'node:fs'
import { it } from '${runner === 'vitest' ? 'vitest' : '@jest/globals'}'
const began = performance.now()
${runner === 'vitest' ? "await import('injig/vitest')" : "require('injig/jest')"}
const milliseconds = performance.now() - began
const loaded = ${runner === 'vitest' ? 'process.report.getReport().sharedObjects' : 'Object.keys(require.cache)'}
it('reports', () => writeFileSync('import-${index}.json', JSON.stringify({ milliseconds, hasParser: loaded.some(path => /oxc-/.test(path)) })))`

const empty = runner =>
  `import { it } from '${runner === 'vitest' ? 'vitest' : '@jest/globals'}'\nit('is empty', () => {})`

function projectOf(runner, count, text) {
  const files = Object.fromEntries(
    Array.from({ length: count }, (_, index) => [`${index}.test.ts`, text(runner, index)]),
  )
  const project = createProject({ runner, files })
  project.run(ONE_AT_A_TIME)
  return project
}
const ONE_AT_A_TIME = ['--maxWorkers=1']

export function importCost() {
  console.log(
    "\nImporting injig in a test file, beside an empty file's time (one worker, warm, the runner's start left out)",
  )
  for (const runner of ['vitest', 'jest']) {
    const [one, many, importing] = [
      projectOf(runner, 1, empty),
      projectOf(runner, FILES + 1, empty),
      projectOf(runner, FILES, probe),
    ]
    const perFile = []
    const imports = []
    for (let round = 0; round < 3; round++) {
      perFile.push(((many.run(ONE_AT_A_TIME) - one.run(ONE_AT_A_TIME)) / FILES) * 1000)
      importing.run(ONE_AT_A_TIME)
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
