/** Jest compiles a file while tests run, in their process, where they may have spies on Node's own modules. */
import childProcess from 'node:child_process'
import fs from 'node:fs'

export const { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, statSync } = fs
export const { writeFileSync } = fs
export const realpathSync: (path: string) => string = fs.realpathSync.native

const SAVED = [fs, childProcess].map(module => ({
  module: module as unknown as Record<string, unknown>,
  functions: Object.entries(Object.getOwnPropertyDescriptors(module)).filter(([name]) => /Sync$|^spawn$/.test(name)),
}))

/** Runs code that is not injig's, such as Node's loader and TypeScript's client, with those spies out of the way. */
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
