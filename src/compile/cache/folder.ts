import { randomUUID } from 'node:crypto'
import { join } from 'node:path'
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from '../source/disk.js'
import { digestOf } from '../source/disk-view.js'

const DAY = 24 * 60 * 60 * 1000
const KEPT_DAYS = 30

/**
 * A folder of the cache. Whatever goes wrong with it costs only time: what cannot be read is worked out again, and what
 * cannot be written is not kept.
 */
export class Folder {
  constructor(readonly path: string) {}

  read(name: string): string | undefined {
    return unlessRefused(() => readFileSync(join(this.path, name), 'utf8'))
  }

  /**
   * Writes a file, and says whether that worked. The file appears whole or not at all, since a test of another run may
   * be reading it.
   */
  write(name: string, text: string): boolean {
    const partial = join(this.path, `${name}.${randomUUID()}`)
    return this.#put(name, path => {
      writeFileSync(partial, text)
      renameSync(partial, path)
    })
  }

  /** What `save` was given for a key, unless the file is damaged. */
  load<T>(key: string): T | undefined {
    const [checksum, json = ''] = this.read(digestOf(key))?.split('\n') ?? []
    return checksum === digestOf(json) ? JSON.parse(json) : undefined
  }

  save(key: string, value: unknown): void {
    const json = JSON.stringify(value)
    this.#put(digestOf(key), path => writeFileSync(path, `${digestOf(json)}\n${json}`))
  }

  #put(name: string, write: (path: string) => void): boolean {
    const path = join(this.path, name)
    const attempt = (prepare?: () => void) =>
      unlessRefused(() => {
        prepare?.()
        write(path)
        return true
      })
    const makeRoom = () => {
      mkdirSync(this.path, { recursive: true })
      if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) rmSync(path, { recursive: true })
    }
    return attempt() ?? attempt(makeRoom) ?? false
  }

  /** Removes old entries, since each edit leaves some behind. An old entry that is still needed is made again. */
  prune(): void {
    const isOld = (name: string) => Date.now() - statSync(join(this.path, name)).mtimeMs > KEPT_DAYS * DAY
    for (const name of unlessRefused(() => readdirSync(this.path)) ?? []) {
      if (/^[\da-f]{40}/.test(name)) unlessRefused(() => isOld(name) && rmSync(join(this.path, name)))
    }
  }
}

function unlessRefused<T>(work: () => T): T | undefined {
  try {
    return work()
  } catch (error) {
    if (typeof (error as NodeJS.ErrnoException).code === 'string') return undefined
    throw error
  }
}
