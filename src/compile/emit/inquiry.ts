import type { FunctionMetadata, Parameter } from '../../metadata/model.js'
import type { Chunks } from '../cache/chunks.js'
import type { Basis } from '../cache/programs.js'
import { type OpenType, type Place, questionAt } from '../types/questions.js'
import type { Address } from './drafts.js'
import { Asked, Stored } from './drafts.js'
import { drafted } from './type-writer.js'

export interface DescribedFunction extends FunctionMetadata {
  readonly isOverloaded: boolean
  /** `isPassedOn` marks the `...args` of a wrapper, which say nothing of what the wrapped function takes. */
  readonly parameters: readonly (Parameter & { readonly isPassedOn?: boolean })[]
}

/**
 * Puts one compiled file's questions to the checker. It collects the `Basis` of each answer, so that the cache can tell
 * when the file must be compiled again.
 */
export class Inquiry {
  readonly #bases = new Map<string, Basis>()

  constructor(
    private readonly ask: (wanted: readonly Asked[]) => readonly { address: Address; basis: Basis }[],
    private readonly chunks: Chunks,
  ) {}

  get bases(): Basis[] {
    return [...this.#bases.values()]
  }

  describe(wanted: readonly Asked[]): Address[] {
    const descriptions = wanted.length > 0 ? this.ask(wanted) : []
    for (const { basis } of descriptions) this.#bases.set(basis.join('\0'), basis)
    return descriptions.map(({ address }) => address)
  }

  /** Whether the checker can tell what a type holds. */
  canRead({ question }: OpenType): boolean {
    const [answer] = this.describe(question ? [new Asked(question, 'whole', undefined)] : [])
    return answer !== undefined && this.chunks.at(answer).wire !== null
  }

  /** The function that an expression names, if the project declares it. */
  functionAt(place: Place): DescribedFunction | undefined {
    const [answer] = this.describe([new Asked(questionAt('parameters', place), 'whole', undefined)])
    const { wire, address } = this.chunks.at(answer as Address)
    const described = wire as unknown as
      | (Omit<DescribedFunction, 'parameters'> & { parameters: (Parameter & { type?: number })[] })
      | null
    if (!described) return undefined
    const parameters = described.parameters.map(({ type, ...rest }) => ({
      ...rest,
      type: type === undefined ? undefined : drafted(new Stored([address[0], type])),
      decorators: [],
    }))
    return { ...described, parameters }
  }
}
