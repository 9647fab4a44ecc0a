import { InjigError } from '../../inject/errors.js'
import type { Recipe } from '../values/made-up.js'
import { printCall } from './print-call.js'

interface Use {
  readonly name: string
  /** A read has none. */
  readonly args: readonly unknown[] | undefined
  readonly outcome: string
}

const MOST_USES = 50
/** So that one call in a loop does not crowd out the rest. */
const MOST_FOR_ONE_MEMBER = 3

/** One test's unstubbed calls and reads: kept for its report and, with `strictMocks`, refused. */
export class Unstubbed {
  #uses: Use[] = []
  #isClosed = false
  /** The first error that `strictMocks` has thrown. */
  refusal: InjigError | undefined

  constructor(private readonly isStrict: boolean) {}

  note(name: string, args: readonly unknown[] | undefined, recipe: Recipe): void {
    // The test's stubs are gone once it is over, so a late call proves nothing.
    if (this.#isClosed) return
    if (!this.isStrict) {
      if (recipe.kind !== 'void') this.#keep({ name, args, outcome: recipe.text })
      return
    }
    // Kept as well, since the code under test may catch the error.
    this.#keep({ name, args, outcome: 'refused by strictMocks' })
    const error = new InjigError({
      code: 'unstubbed',
      problem: `${args ? `${printCall(name, args)} was called` : `${name} was read`}, but is not stubbed`,
      fix: `${args ? 'Stub' : 'Set'} ${name} in the test or in bindMock({ … }), or turn off strictMocks.`,
    })
    this.refusal ??= error
    throw error
  }

  #keep(use: Use): void {
    if (this.#uses.length >= MOST_USES) return
    const earlier = this.#uses.filter(({ name }) => name === use.name)
    if (earlier.length < MOST_FOR_ONE_MEMBER && !earlier.some(({ args }) => areSame(args, use.args))) {
      this.#uses.push(use)
    }
  }

  lines(): string[] {
    return [
      ...new Set(this.#uses.map(({ name, args, outcome }) => `${args ? printCall(name, args) : name} → ${outcome}`)),
    ]
  }

  close(): void {
    this.#isClosed = true
    this.#uses = []
    this.refusal = undefined
  }
}

function areSame(first: readonly unknown[] = [], second: readonly unknown[] = []): boolean {
  return first.length === second.length && first.every((each, index) => Object.is(each, second[index]))
}
