/**
 * In watch mode with tests run in band, Jest keeps a file's compiled output in memory until that file itself changes,
 * and does not ask for a cache key. But injig's output is also stale when a file that its types came from is edited.
 * Jest keeps a separate store for each serialised config. So this module puts a count of edits into the serialised
 * config, which makes Jest start an empty store after each edit.
 */

import { performance } from 'node:perf_hooks'

export const EDITS = 'injigEdits'

/** The process looks for edits again once it has been idle this many times as long as the last look took. */
const PAUSE = 20

export class Edits {
  #count = 0
  /** The total idle time of the process at which the next check for edits is due. */
  #nextLook = 0

  /** `refresh` forgets what is out of date, and says whether anything was. */
  constructor(private readonly refresh: () => boolean) {}

  /**
   * Makes the count of edits appear when `options` is serialised. Call it whenever Jest makes a transformer, with the
   * object that holds that transformer's options in the config.
   */
  showIn(options: object): void {
    if (isStartOfRun()) this.#look()
    if ('toJSON' in options) return
    const toJSON = () => {
      // With several projects, only one learns that a new run has begun, and that project may not use injig. So an idle
      // pause counts as a new run too.
      if (performance.nodeTiming.idleTime >= this.#nextLook) this.#look()
      return this.#count === 0 ? { ...options } : { ...options, [EDITS]: this.#count }
    }
    Object.defineProperty(options, 'toJSON', { value: toJSON })
  }

  #look(): void {
    const began = performance.now()
    if (this.refresh()) this.#count++
    this.#nextLook = performance.nodeTiming.idleTime + (performance.now() - began) * PAUSE
  }
}

/** The config as it serialised before any edit, so that an edit does not empty Jest's disk cache. */
export function withoutEdits(configString: string): string {
  return configString.replace(new RegExp(`"${EDITS}":\\d+,?`, 'g'), '')
}

/**
 * Whether Jest is starting a run. Jest does not tell a transformer that, but its scheduler creates a transformer before
 * a run's first test file, which shows in the call stack.
 */
function isStartOfRun(): boolean {
  const { prepareStackTrace, stackTraceLimit } = Error
  try {
    Error.stackTraceLimit = 20
    Error.prepareStackTrace = (_, sites) => sites.some(site => site.getFunctionName() === 'scheduleTests')
    return (new Error().stack as unknown) === true
  } finally {
    Object.assign(Error, { prepareStackTrace, stackTraceLimit })
  }
}
