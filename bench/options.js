/** The command line, which docs/reference/performance.md describes. */
import { existsSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { parseArgs } from 'node:util'

const text = { type: 'string' }
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: text, size: text, build: text, against: text, keep: text },
})

/** npm runs a script in its package's folder, and says in INIT_CWD where the command was typed. */
const pathOf = typed => resolve(process.env.INIT_CWD ?? '.', typed)

function builtPackage(typed) {
  const folder = pathOf(typed)
  const missing = ['package.json', 'dist', 'node_modules'].filter(name => !existsSync(join(folder, name)))
  if (missing.length > 0)
    throw new Error(`${folder} has no ${missing.join(', ')}. Run "npm ci" in a checkout of injig.`)
  return folder
}

const askedRounds = values.rounds ?? process.env.ROUNDS
if (askedRounds !== undefined && !/^[1-9]\d*$/.test(askedRounds)) {
  throw new Error(`--rounds takes a whole number above 0, not "${askedRounds}"`)
}
const size = Number(values.size ?? 1)
if (!(size > 0 && Number.isFinite(size))) throw new Error(`--size takes a number above 0, not "${values.size}"`)

export const benchmarkNames = positionals
export const build = builtPackage(values.build ?? fileURLToPath(new URL('..', import.meta.url)))
export const otherBuild = values.against && builtPackage(values.against)
export const keptFolder = values.keep && pathOf(values.keep)

/** How many rounds to run, for a benchmark that runs `usual` rounds by default. */
export const rounds = usual => Number(askedRounds ?? usual)

/** How many parts to generate, for a project that has `usual` parts by default. */
export const sized = usual => Math.max(1, Math.round(usual * size))
