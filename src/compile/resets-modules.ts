/**
 * After a runner's `resetModules`, a class that is loaded on demand is a new copy, whose tokens no binding knows. This
 * line, which has no source mapping, tells the harness to load a file's classes before its first test.
 */
export const RESETS_MODULES = '\n;globalThis.__injigResetsModules = true;'

export function resetsModules(source: string): boolean {
  return source.includes('resetModules')
}
