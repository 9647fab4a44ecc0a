/** `npm run bench [-- name… option…]`. Each benchmark interleaves its contenders and prints medians. */
import { cpus } from 'node:os'
import { containers, scale } from './containers.js'
import { importCost } from './import-cost.js'
import { retention, wholeTest } from './in-one-file.js'
import { nest } from './nest.js'
import { benchmarkNames as asked } from './options.js'
import { prisma } from './prisma.js'
import { compileScale, services } from './services.js'
import { shortFiles } from './short-files.js'
import { besideHandWiring, besideSuites } from './whole-run.js'

const benchmarks = {
  test: wholeTest,
  short: shortFiles,
  nest,
  containers,
  scale,
  vitest: () => besideHandWiring('vitest'),
  jest: () => besideHandWiring('jest'),
  'suites-vitest': () => besideSuites('vitest'),
  'suites-jest': () => besideSuites('jest'),
  'services-vitest': () => services('vitest'),
  'services-jest': () => services('jest'),
  prisma,
  compile: compileScale,
  import: importCost,
  retention,
}
const unknown = asked.filter(name => !Object.hasOwn(benchmarks, name))
if (unknown.length > 0) throw new Error(`No ${unknown.join(', ')} among: ${Object.keys(benchmarks).join(', ')}`)

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`)
for (const name of asked.length > 0 ? asked : Object.keys(benchmarks)) await benchmarks[name]()
