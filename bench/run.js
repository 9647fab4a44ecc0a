/** `npm run bench [-- name…]`. Each benchmark interleaves its contenders and prints medians. */
import { cpus } from 'node:os'
import { containers, scale } from './containers.js'
import { importCost } from './import-cost.js'
import { retention, wholeTest } from './in-one-file.js'
import { nest } from './nest.js'
import { shortFiles } from './short-files.js'
import { wholeRun } from './whole-run.js'

const benchmarks = {
  test: wholeTest,
  short: shortFiles,
  nest,
  containers,
  scale,
  vitest: () => wholeRun('vitest'),
  jest: () => wholeRun('jest'),
  import: importCost,
  retention,
}
const asked = process.argv.slice(2)
const unknown = asked.filter(name => !Object.hasOwn(benchmarks, name))
if (unknown.length > 0) throw new Error(`No ${unknown.join(', ')} among: ${Object.keys(benchmarks).join(', ')}`)

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`)
for (const name of asked.length > 0 ? asked : Object.keys(benchmarks)) await benchmarks[name]()
