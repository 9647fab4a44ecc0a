/**
 * A line that is appended to a file that may call `resetModules`. After such a reset, a class that is loaded on demand
 * is a new copy, and its tokens are not the tokens that the test has bound. The line tells the harness to load the
 * file's classes before the first test. It has no source mapping.
 */
export const RESETS_MODULES = '\n;globalThis.__injigResetsModules = true;'

export function resetsModules(source: string): boolean {
  return source.includes('resetModules')
}
