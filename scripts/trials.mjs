import { spawnSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { checkout, pack } from './packed.mjs'

/** Runs a command in a trial project, with that project's tools and none of this checkout's. Throws if it fails. */
export function sh(folder, command, args, extraEnv = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(package|lifecycle|config_local)/.test(name))
  const path = process.env.PATH.split(delimiter).filter(entry => !entry.startsWith(checkout))
  const PATH = [join(folder, 'node_modules', '.bin'), ...path].join(delimiter)
  console.log(`$ ${command} ${args.join(' ')}`)
  const env = { ...Object.fromEntries(inherited), PATH, ...extraEnv }
  const { status, error } = spawnSync(command, args, { cwd: folder, env, stdio: ['ignore', 'inherit', 'inherit'] })
  if (status !== 0) throw new Error(`${command} ${args.join(' ')} failed`, { cause: error ?? status })
}

/**
 * Runs the trials named on the command line, or all of them. Each gets an empty folder outside the checkout and the
 * packed package. A failure does not stop the rest, and its folder is kept.
 */
export function runTrials(trials) {
  const asked = process.argv.slice(2)
  const unknown = asked.filter(name => !Object.hasOwn(trials, name))
  if (unknown.length > 0) throw new Error(`No ${unknown.join(', ')} among: ${Object.keys(trials).join(', ')}`)

  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'injig-')))
  const tarball = pack(scratch)
  const summary = []
  for (const name of asked.length > 0 ? asked : Object.keys(trials)) {
    const folder = join(scratch, 'trials', name)
    const started = Date.now()
    console.log(`\n=== ${name} ===`)
    mkdirSync(folder, { recursive: true })
    try {
      trials[name](folder, tarball)
      rmSync(folder, { recursive: true })
      summary.push(`ok      ${name} (${Math.round((Date.now() - started) / 1000)} s)`)
    } catch (error) {
      console.error(error)
      summary.push(`FAILED  ${name}: ${error.message} (kept in ${folder})`)
      process.exitCode = 1
    }
  }
  console.log(`\n${summary.join('\n')}`)
  if (!process.exitCode) rmSync(scratch, { recursive: true })
}
