/**
 * Refuses a real client whose options come from an unstubbed mock. With `ConfigService` mocked, `config.get('HOST')` is
 * undefined, and most clients take a missing address to mean a server on the developer's own machine.
 */
import { hasMethods } from '../../frameworks/reflection.js'
import { InjigError } from '../../inject/errors.js'
import { printMarked } from '../../inject/keys/print-code.js'
import { classMetadata } from '../../metadata/read.js'
import { isMock, isPlainObject } from '../../mocks/identity.js'
import { hostOf, type InstanceWrapper, type NestToken, printToken, tokenOf } from '../graph/wrappers.js'
import { typeOfToken } from '../plan/points.js'
import type { Supplies } from '../plan/supplies.js'

/** The names of options that hold a whole address. */
const ADDRESS = /^(ur[il]s?|connection|connectionString|brokers|servers|nodes?)$/
const HOST = /^host(name)?$/
/** Deep enough for `{ options: { client: { brokers } } }`. */
const DEEPEST_OPTION = 3

export class Connections {
  /** The tokens of the factories whose whole result is something that a mock made up. */
  readonly #madeUpWhole = new Set<NestToken>()

  constructor(
    private readonly supplies: Supplies,
    /** The test's own objects. A mock among them, given as `connection`, is a client and not a blank address. */
    private readonly supplied: ReadonlySet<unknown>,
    /** How many results the test's mocks have made up so far. */
    private readonly countMadeUp: () => number,
  ) {}

  mustCheck(wrapper: InstanceWrapper): boolean {
    return !wrapper.isAlias && this.supplies.downstreamOfMocks.has(tokenOf(wrapper))
  }

  /** Runs one of Nest's constructions, which gives a promise of the instance, unless it would make such a client. */
  check(wrapper: InstanceWrapper, args: readonly unknown[], construct: () => unknown): unknown {
    if (!this.mustCheck(wrapper)) return construct()
    const token = tokenOf(wrapper)
    const blank = args.map(each => this.#blankAddressIn(each)).find(Boolean)

    // What a package's module builds from options and exports is its client, such as a `DataSource` or a `Queue`.
    const { metatype, exports } = hostOf(wrapper)
    const isOfPackage = !classMetadata(metatype)
    if (isOfPackage && exports.has(wrapper.token)) {
      if (blank) throw refusal(token, `its option ${blank} is blank`)
      const source = wrapper.inject && [...this.#madeUpWhole].find(each => this.supplies.closureOf(token).has(each))
      if (source && source !== token) throw refusal(token, `a mock made up all of ${printToken(source)}`)
    }
    if (!wrapper.inject) return construct()

    // A factory may read the mock and make the client in one go. Only its result shows that it is a client.
    const before = this.countMadeUp()
    const making = construct() as Promise<unknown>
    const hasMadeUp = this.countMadeUp() > before
    if (!hasMadeUp && !blank) return making
    return making.then(made => {
      if (hasMadeUp && isOfPackage && this.#isBlank(made)) this.#madeUpWhole.add(token)
      if (isMock(made) || !hasMethods(made, 'connect')) return made
      // A client that connects by itself does so on a later tick, so there is time to stop it.
      if (hasMethods(made, 'disconnect')) Promise.resolve(made.disconnect()).catch(() => {})
      throw refusal(token, blank ? `its option ${blank} is blank` : 'its factory called a mock that is not stubbed')
    })
  }

  /** The path of an option that should hold an address and does not, such as `connection.host`. */
  #blankAddressIn(options: unknown, depth = 0): string | undefined {
    if (depth > DEEPEST_OPTION || isMock(options) || !isPlainObject(options)) return undefined
    const entries = Object.entries(options)
    const named = (pattern: RegExp) => entries.filter(([name]) => pattern.test(name))
    const isFilled = (pattern: RegExp) => named(pattern).some(([, value]) => !this.#isBlank(value))
    // A client needs either a whole address or a host, and ignores the other.
    const needed = isFilled(ADDRESS)
      ? []
      : [...named(/^port$/), ...(isFilled(HOST) ? [] : [HOST, ADDRESS].flatMap(named))]
    const [own] = needed.find(([, value]) => this.#isBlank(value)) ?? []
    if (own) return own
    for (const [name, value] of entries) {
      const inner = this.#blankAddressIn(value, depth + 1)
      if (inner) return `${name}.${inner}`
    }
    return undefined
  }

  #isBlank(value: unknown): boolean {
    if (isMock(value)) return !this.supplied.has(value)
    if (typeof value === 'string') return /^$|\bundefined\b|\[Mock /.test(value)
    if (Array.isArray(value)) return value.every(each => this.#isBlank(each))
    return isPlainObject(value) ? Object.keys(value).length === 0 : !value
  }
}

function refusal(token: NestToken, reason: string): InjigError {
  const name = printToken(token)
  return new InjigError({
    code: 'mock-options',
    problem: `the real ${name} would be made from a mock's options, and could connect to its default address: ${reason}`,
    fix: [
      `Mock it too: take ${printMarked('Mocked', typeOfToken(token))}, or leave its module out with omit.`,
      'To keep it real, stub the mock in beforeEach, or with bindMock<…>({ … }), so that it gives an address.',
    ].join('\n'),
  })
}
