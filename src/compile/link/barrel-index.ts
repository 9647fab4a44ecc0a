/** A barrel is a module that re-exports other modules. Each of its `export * from './file'` lines is called a star. */
import type { Scope } from '../source/scope.js'
import type { Snapshot } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'
import { isInjig, isRunner } from './known-modules.js'

const indexes = new WeakMap<Scope, ReadonlyMap<string, string>>()

/**
 * The specifier of the star that exported `name` when the barrel was last indexed. It saves searching the other stars.
 * The index may be out of date, so the caller must check that this star still exports the name.
 */
export function likelyStar(barrel: Scope, name: string, snapshot: Snapshot): string | undefined {
  const index = indexes.get(barrel) ?? indexOf(barrel, snapshot)
  indexes.set(barrel, index)
  return index.get(name)
}

export function forgetIndex(barrel: Scope): void {
  indexes.delete(barrel)
}

function indexOf(barrel: Scope, snapshot: Snapshot): Map<string, string> {
  const index = new Map<string, string>()
  const seen = new Set([barrel.file.path])
  const add = (star: string, specifier: string, importer: SourceFile): void => {
    const file = isInjig(specifier) || isRunner(specifier) ? undefined : snapshot.glance(specifier, importer)
    if (!file || seen.has(file.path)) return
    seen.add(file.path)
    const { names, stars } = file.listExports()
    for (const name of names) if (!index.has(name)) index.set(name, star)
    for (const inner of stars) add(star, inner, file)
  }
  for (const star of barrel.stars) add(star, star, barrel.file)
  return index
}
