/**
 * The start of the name of each function that the compile step adds. It begins with `mock` because Jest lets the
 * factory of a hoisted `jest.mock` use only outer variables that are named `mock…`.
 */
export const PREFIX = 'mock$injig'

export function isRewritten(source: string): boolean {
  return source.includes(`\nfunction ${PREFIX}`)
}
