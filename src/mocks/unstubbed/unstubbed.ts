import { type Fault, InjigError } from '../../inject/errors.js'
import type { Recipe } from '../values/made-up.js'
import { printCall } from './print-call.js'

interface Use {
  readonly name: string
  /** Undefined for a read of a data member. */
  readonly args: readonly unknown[] | undefined
  readonly outcome: string
  readonly isInBody: boolean
}

/** An unstubbed call or read, for a report. */
export interface MadeUpUse {
  /** `Gateway.charge`. */
  readonly name: string
  /** `Gateway.charge(300) → Promise<undefined>`. */
  readonly line: string
}

const MOST_USES = 50
/** The earliest uses stay however many follow, since their results may have led to the rest. */
const EARLIEST_KEPT = 10
/** Keeps a call in a loop from crowding out the other calls. */
const MOST_FOR_ONE_MEMBER = 3

/** One test's unstubbed calls and reads: kept for its report and, with `strictMocks`, refused. */
export class Unstubbed {
  #uses: Use[] = []
  #openReads: { readonly name: string; isOfValue(): boolean }[] = []
  #isClosed = false
  /** The first error that `strictMocks` has thrown. */
  refusal: InjigError | undefined
  /** True while the test's own function runs, and false while its objects start and stop, and in its hooks. */
  isInBody = false
  /** How many values have been made up. */
  count = 0

  constructor(private readonly isStrict: boolean) {}

  note(name: string, args: readonly unknown[] | undefined, recipe: Recipe): void {
    // The test's stubs are gone once it is over, so a late call proves nothing.
    if (this.#isClosed) return
    if (!this.isStrict) {
      if (recipe.kind !== 'void') this.#keep({ name, args, outcome: recipe.text })
      return
    }
    // The use is kept for the report too, because the code under test may catch the error.
    this.#keep({ name, args, outcome: 'refused by strictMocks' })
    const error = new InjigError({
      code: 'unstubbed',
      problem: `${args ? `${printCall(name, args)} was called` : `${name} was read`}, but is not stubbed`,
      fix: `${args ? 'Stub' : 'Set'} ${name} in the test or in the stubs of a bindMock, or turn off strictMocks.`,
    })
    this.refusal ??= error
    throw error
  }

  /**
   * Notes that a member of unknown type was read. `strictMocks` cannot refuse that at once, because the read may be the
   * first half of a call or a stub. `isOfValue` is asked when the test is over.
   */
  noteOpenRead(name: string, isOfValue: () => boolean): void {
    if (this.isStrict && !this.#isClosed) this.#openReads.push({ name, isOfValue })
  }

  /** Under `strictMocks`, a warning for each member of unknown type that was read as a value. */
  openReadWarnings(): Fault[] {
    return this.#openReads
      .filter(read => read.isOfValue())
      .map(({ name }) => ({
        code: 'unstubbed',
        problem: `${name} was read, but is not stubbed. Its type is unknown, so it gave a mock, which is truthy`,
        fix: `Set ${name} in the test or in bindMock({ … }).`,
      }))
  }

  /** Adds a use at the end. It takes the place of an equal one, or of an old one if there are too many. */
  #keep(facts: Omit<Use, 'isInBody'>): void {
    this.count++
    const uses = this.#uses
    const use = { name: facts.name, args: facts.args, outcome: facts.outcome, isInBody: this.isInBody }
    const ofMember = uses.filter(({ name, isInBody }) => name === use.name && isInBody === use.isInBody)
    const repeated = ofMember.find(({ args }) => areSame(args, use.args))
    const replaced = repeated ?? (ofMember.length >= MOST_FOR_ONE_MEMBER ? ofMember[0] : undefined)
    uses.push(use)
    if (replaced) uses.splice(uses.indexOf(replaced), 1)
    else if (uses.length > MOST_USES) {
      const outsideBody = uses.findIndex(({ isInBody }, index) => index >= EARLIEST_KEPT && !isInBody)
      uses.splice(Math.max(outsideBody, EARLIEST_KEPT), 1)
    }
  }

  /** A line for each unstubbed call or read, in the order in which they happened. */
  lines(): string[] {
    return [...new Set(this.#uses.map(lineOf))]
  }

  /** The likeliest cause of a failure comes first: the body's uses before all others, and the latest on top. */
  bySuspicion(): MadeUpUse[] {
    const latestFirst = this.#uses.toReversed().sort((one, other) => Number(other.isInBody) - Number(one.isInBody))
    const names = new Map(latestFirst.map(use => [lineOf(use), use.name]))
    return Array.from(names, ([line, name]) => ({ name, line }))
  }

  /** The line of the latest use that was given `undefined` or a promise of it, if any was. */
  latestUndefined(): string | undefined {
    const use = this.#uses.findLast(({ outcome }) => outcome === 'undefined' || outcome === 'Promise<undefined>')
    return use && lineOf(use)
  }

  close(): void {
    this.#isClosed = true
    this.#uses = []
    this.#openReads = []
    this.refusal = undefined
  }
}

function lineOf({ name, args, outcome }: Use): string {
  return `${args ? printCall(name, args) : name} → ${outcome}`
}

function areSame(first: readonly unknown[] = [], second: readonly unknown[] = []): boolean {
  return first.length === second.length && first.every((each, index) => Object.is(each, second[index]))
}
