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

/** The settings of a tsconfig.json that change what a type is. The resolver reads those that change what an import means. */
export interface TypeSettings {
  readonly types: readonly string[]
  /** Which of TypeScript's libraries describes the host, beside the language's own. */
  readonly hosts: readonly string[]
  readonly noUncheckedIndexedAccess: boolean
}

export function typeSettingsAt(folder: string): TypeSettings {
  const { types = [], lib = ['dom'], noUncheckedIndexedAccess = false } = compilerOptionsAt(folder) ?? {}
  const hosts = ['dom', 'webworker'].filter(host => lib.some(name => name.toLowerCase() === host))
  return { types, hosts, noUncheckedIndexedAccess }
}

function compilerOptionsAt(folder: string): TsConfigResult['config']['compilerOptions'] {
  try {
    return getTsconfig(folder)?.config.compilerOptions
  } catch {
    // It is for the project's own compiler to report a tsconfig that cannot be read. Some run without it.
    return undefined
  }
}
