import { InjigError } from './inject/errors.js'

/** Says where the real one is. */
export function harness(): never {
  throw new InjigError({
    code: 'wrong-entry',
    problem: "harness() is not in 'injig', which knows no test runner",
    fix: "Write: import { harness } from 'injig/vitest', or from 'injig/jest', 'injig/mocha' or 'injig/node-test'",
  })
}
