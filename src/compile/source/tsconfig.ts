import { dirname, join, resolve } from 'node:path'
import { createFilesMatcher, getTsconfig, parseTsconfig, type TsConfigResult } from 'get-tsconfig'
import { existsSync } from './disk.js'

/**
 * Reads the tsconfig.json at or above a folder, and returns a function that gives each file's tsconfig. That is the
 * first to include the file, of the top tsconfig and its `references`, or else the top tsconfig.
 */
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

/**
 * The settings of a tsconfig.json that change what a type is. The resolver reads the settings that change what an
 * import means.
 */
export interface TypeSettings {
  readonly types: readonly string[]
  /** Which of `dom` and `webworker` are in `lib`. With no `lib`, it is `dom`, as for TypeScript. */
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
    // A tsconfig that cannot be read is for the project's own compiler to report. Some compilers never read it.
    return undefined
  }
}
