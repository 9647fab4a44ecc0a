import { dirname, join, resolve } from 'node:path'
import { createFilesMatcher, getTsconfig, parseTsconfig, type TsConfigResult } from 'get-tsconfig'
import { existsSync } from './disk.js'

/** Reads the tsconfig.json at or above a folder. For each file, it then gives that or the reference that lists the file. */
export function tsconfigsAt(folder: string): (file: string) => TsConfigResult | undefined {
  const top = getTsconfig(folder) ?? undefined
  if (!top?.config.references?.length) return () => top
  const matchers = withReferences(top).map(tsconfig => ({ tsconfig, lists: createFilesMatcher(tsconfig) }))
  return file => matchers.find(({ lists }) => lists(file))?.tsconfig ?? top
}

export function tsconfigOf(file: string): TsConfigResult | undefined {
  return tsconfigsAt(dirname(file))(file)
}

function withReferences(top: TsConfigResult): TsConfigResult[] {
  const found = new Map([[resolve(top.path), top]])
  for (const [from, { config }] of found) {
    for (const reference of config.references ?? []) {
      const named = resolve(dirname(from), reference.path)
      const path = named.endsWith('.json') ? named : join(named, 'tsconfig.json')
      // A partial checkout may lack a project that these tests do not need.
      if (!found.has(path) && existsSync(path)) found.set(path, { path, config: parseTsconfig(path) })
    }
  }
  return [...found.values()]
}
