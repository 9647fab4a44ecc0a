/**
 * When tests run in band, again and again, Jest keeps a file's output in memory until that file itself changes, without
 * asking for a cache key. It keeps one such store for each serialised config, so an edit to a file whose types were
 * read must show in how the config serialises.
 */

import { performance } from 'node:perf_hooks'

export const EDITS = 'injigEdits'

/** A pause counts as a wait for edits if it is this many times as long as looking for them takes. */
const PAUSE = 20

export class Edits {
  #count = 0
  /** How long the process will have been idle when it is time to look again. */
  #nextLook = 0

  /** `refresh` forgets what is out of date, and says whether anything was. */
  constructor(private readonly refresh: () => boolean) {}

  /** Called whenever Jest makes a transformer, with that transformer's options in the config. */
  showIn(options: object): void {
    if (isStartOfRun()) this.#look()
    if ('toJSON' in options) return
    const toJSON = () => {
      // A run announces itself to only one of several projects, which may not use injig. A pause tells the others.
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

/** Jest tells a transformer nothing of runs or of watching, but its scheduler makes one before the first test file. */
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
