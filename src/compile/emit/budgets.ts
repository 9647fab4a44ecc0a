/** How much of a file's table may go to each kind of declaration. */
import { remembered } from '../../metadata/remembered.js'
import { packageOfPath } from '../source/paths.js'
import type { Declared } from '../types/declared.js'

/** About how many bytes go to what the file names itself, to what is near that, and to all that lies beyond. */
const BYTES = { named: 200_000, near: 100_000, far: 40_000, farInPackages: 12_000, sampled: 100_000 }

/** Steps from the file. */
export const NEAR = 2

export interface Budget {
  bytesLeft: number
}

export interface Spender {
  readonly declaration: Declared
  readonly distance: number
  readonly isSampled: boolean
  /** The package by which the project comes to it. Undefined for the project's own. */
  readonly library: string | undefined
}

/** Each library has its own, so that how far its mocks go does not depend on what else the file names. */
export class Budgets {
  readonly #byName = new Map<string, Budget>()

  of(spender: Spender): Budget {
    const kind = kindOf(spender)
    return remembered(this.#byName, `${kind} ${spender.library}`, () => ({ bytesLeft: BYTES[kind] }))
  }
}

/** What a library takes from other packages counts as its own. */
export function libraryOf({ origin, scope }: Declared, referrersLibrary: string | undefined): string | undefined {
  return origin === 'project' ? undefined : (referrersLibrary ?? packageOfPath(scope?.file.path ?? ''))
}

function kindOf({ distance, declaration, isSampled }: Spender): keyof typeof BYTES {
  if (isSampled && distance > 0) return 'sampled'
  if (distance <= NEAR) return distance === 0 ? 'named' : 'near'
  return declaration.origin === 'project' ? 'far' : 'farInPackages'
}
