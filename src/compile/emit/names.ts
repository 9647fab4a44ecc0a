/** The names of the functions that the compile step adds start so. Jest lets a hoisted mock factory use only `mock…` names. */
export const PREFIX = 'mock$injig'

export function isRewritten(source: string): boolean {
  return source.includes(`\nfunction ${PREFIX}`)
}
