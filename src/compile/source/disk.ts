/**
 * Node's file functions, saved at load. Jest compiles files in the process where tests are running, and a test may have
 * put spies on `node:fs` or `node:child_process`. The compile step must not call those spies.
 */
import childProcess from 'node:child_process'
import fs from 'node:fs'

export const { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } = fs
export const { writeFileSync } = fs
export const realpathSync: (path: string) => string = fs.realpathSync.native

const SAVED = [fs, childProcess].map(module => ({
  module: module as unknown as Record<string, unknown>,
  functions: Object.entries(Object.getOwnPropertyDescriptors(module)).filter(([name]) => /Sync$|^spawn$/.test(name)),
}))

/**
 * Runs `work` with Node's original functions put back in place of a test's spies. It is for code that cannot use the
 * saved functions above, such as Node's loader and TypeScript's client.
 */
export function withoutSpies<T>(work: () => T): T {
  const spies = SAVED.flatMap(({ module, functions }) =>
    functions.flatMap(([name, { value }]) => (value && module[name] !== value ? { module, name, value } : [])),
  ).map(spy => ({ ...spy, spy: spy.module[spy.name] }))
  for (const { module, name, value } of spies) module[name] = value
  try {
    return work()
  } finally {
    for (const { module, name, spy } of spies) module[name] = spy
  }
}
