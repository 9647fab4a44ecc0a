/**
 * A runner loads injig anew for each test file, and compiling it is about half of what that costs. This file keeps V8's
 * compiled code on disk between processes. The cache only saves time, so whatever goes wrong with it is passed over.
 *
 * scripts/bundle.mjs copies this file's text into another, so it imports nothing of injig's.
 */
import type { Script } from 'node:vm'

// An `import` would have Node read every export of these modules, and so load what they load lazily.
const fs = process.getBuiltinModule('node:fs')
const path = process.getBuiltinModule('node:path')
const vm = process.getBuiltinModule('node:vm')
const { createHash } = process.getBuiltinModule('node:crypto')
// Saved at load, out of reach of a test's spies.
const { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } = fs

/** A cache file is one byte that says whether it is complete, then a digest, then V8's data. */
const DATA_START = 1 + 32

/** V8 compiles a function when it is first called. The cache is complete once a test file has added less than this share. */
const LEAST_GROWTH = 1.02

/** The scripts whose cache may yet grow. */
const savers = new Set<() => void>()

/** V8 checks neither that its data is whole nor, beyond the length, that the source is the same. */
function digestOf(source: Buffer, data: Buffer): Buffer {
  return createHash('sha256').update(source).update(data).digest()
}

/** In the node_modules that injig is installed in, or in injig's own if it is linked. */
function cacheFileOf(file: string): string {
  const installed = /^.*?[\\/]node_modules(?=[\\/])/.exec(file)?.[0]
  const modules = installed ?? path.join(file.slice(0, file.lastIndexOf(`${path.sep}dist${path.sep}`)), 'node_modules')
  const name = [process.version, process.arch, ...file.split(path.sep).slice(-2)].join('-')
  return path.join(modules, '.cache/injig/code', `${name}.bin`)
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch {
    return undefined
  }
}

function wrapped(source: Buffer): string {
  return `(function (exports, require) {${source.toString()}\n})`
}

/** Compiles a CommonJS file into a script whose value is a function of `exports` and `require`. */
export function cachedScript(file: string): Script {
  const source = readFileSync(file)
  const cacheFile = cacheFileOf(file)
  const stored = attempt(() => readFileSync(cacheFile))
  const data = stored?.subarray(DATA_START)
  const cachedData = data && digestOf(source, data).equals(stored?.subarray(1, DATA_START) ?? data) ? data : undefined
  const script = new vm.Script(wrapped(source), { filename: file, cachedData })
  const size = cachedData && !script.cachedDataRejected ? cachedData.length : 0
  if (size === 0 || !stored?.[0]) savers.add(() => save(script, source, cacheFile, size))
  return script
}

function save(script: Script, source: Buffer, cacheFile: string, formerSize: number): void {
  // Other processes may be reading the file, so it is replaced in one step.
  const draft = `${cacheFile}.${process.pid}-${process.hrtime.bigint()}`
  try {
    mkdirSync(path.dirname(cacheFile), { recursive: true })
    // Before the data is made, so that a folder that cannot be written to costs nothing more.
    writeFileSync(draft, '')
    const data = script.createCachedData()
    const isComplete = data.length < formerSize * LEAST_GROWTH
    writeFileSync(draft, Buffer.concat([Buffer.of(Number(isComplete)), digestOf(source, data), data]))
    renameSync(draft, cacheFile)
  } finally {
    rmSync(draft, { force: true })
  }
}

/** To be called once a file's tests have run, so that the cache has the functions that tests use. */
export function saveCodeCache(): void {
  for (const saver of savers) attempt(saver)
  savers.clear()
}

/** The function of a CommonJS file, made of the globals that this module sees. */
export function cachedModule(file: string): (exports: object, require: (specifier: string) => unknown) => void {
  if (vm.runInThisContext('globalThis') === globalThis) return cachedScript(file).runInThisContext()
  // In a `vm` context, a script can be run only by whoever made that context. `eval` has no cache, but the right globals.
  // biome-ignore lint/security/noGlobalEval: the text is injig's own code.
  return globalThis.eval(`${wrapped(readFileSync(file))}\n//# sourceURL=${file}`)
}
