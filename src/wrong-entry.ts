import { InjigError } from './inject/errors.js'

/** Stands in for `harness` in the entry `injig`, and throws an error that names the entries that have it. */
export function harness(): never {
  throw new InjigError({
    code: 'wrong-entry',
    problem: "harness() is not in 'injig', which knows no test runner",
    fix: "Write: import { harness } from 'injig/vitest', or from 'injig/jest', 'injig/mocha' or 'injig/node-test'",
  })
}
