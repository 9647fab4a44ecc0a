const STAND_IN = '\0injig/jest under Vitest'
const MESSAGE = "injig/jest was imported, but Vitest runs this file. Write: import { harness } from 'injig/vitest'"

/**
 * Under Vitest, `injig/jest` is replaced by a module that throws an error saying what to type. The error comes only
 * when that module runs, because an import may be conditional.
 */
export function resolveOtherRunner(specifier: string): string | undefined {
  return specifier === 'injig/jest' ? STAND_IN : undefined
}

export function loadOtherRunner(id: string): string | undefined {
  return id === STAND_IN ? `throw new Error(${JSON.stringify(MESSAGE)})\nexport {}` : undefined
}
