import { InjigError, messageOf } from '../../inject/errors.js'
import type { Cache, Description } from '../cache/cache.js'
import type { Address } from '../emit/drafts.js'
import { Asked, type Slot } from '../emit/drafts.js'
import { NodeList } from '../emit/node-list.js'
import { TypeWriter } from '../emit/type-writer.js'
import { Linker } from '../link/linker.js'
import type { FileCache } from '../source/file-cache.js'
import { Snapshot } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'
import { TypeReader } from '../types/type-reader.js'
import { Annotations } from './annotations.js'
import { Answers } from './answers.js'
import { type Found, PutOff } from './describer.js'
import { CheckerProcess } from './process.js'
import { type OpenProgram, Program } from './program.js'
import { Symbols } from './symbols.js'
import { TypeDescriber } from './types.js'
import type { Job } from './typescript.js'

/** How many jobs run side by side. More would save no time, and hold more memory. */
const BATCH = 256

/** What belongs to one open program. */
interface Session {
  readonly answers: Answers
  /** The digest of the program's record. */
  readonly program: string
  /** Where each `Found` slot has been described, by its key. */
  readonly found: Map<string, Address>
}

/**
 * Gets the description of each type, which is the checker's stored answer about it. The checker is started only for a
 * type that neither this run nor an earlier run has described.
 */
export class Descriptions {
  /** Warnings about types that could not be read. The caller of `describe` takes them out of this list. */
  readonly warnings: string[] = []
  readonly #known = new Map<string, Description>()
  #generation: number
  #isAfterChange = false
  #checker: { readonly process: CheckerProcess; readonly program: Program } | undefined
  #session: Session | undefined
  /**
   * Why the checker could not open a program. The error is thrown again at once for later files, each of which would
   * otherwise wait just as long for the same failure.
   */
  #failureToOpen: { readonly error: unknown } | undefined
  /** The chunk that is being written. */
  #chunk: NodeList | undefined

  constructor(
    private readonly files: FileCache,
    private readonly cache: Cache,
  ) {
    this.#generation = files.disk.generation
  }

  /** `main` is the file that is being compiled. */
  describe(wanted: readonly Asked[], main: SourceFile): Description[] {
    this.#forgetIfChanged()
    const missing = wanted.filter(asked => !this.#find(asked.key))
    try {
      if (missing.length > 0) this.#ask(missing, main)
    } catch (error) {
      this.close()
      if (error instanceof InjigError) throw error
      throw new InjigError({
        code: 'checker-failed',
        problem: `TypeScript's checker could not read the types of ${main.name}: ${messageOf(error)}`,
        fix:
          (error as { fix?: string }).fix ??
          "Install injig's dependencies again, with the optional one for this platform.",
        cause: error,
      })
    }
    return wanted.map(asked => this.#known.get(asked.key) as Description)
  }

  close(): void {
    this.#checker?.process.close()
    this.#checker = undefined
    this.#session = undefined
  }

  #forgetIfChanged(): void {
    if (this.#generation === this.files.disk.generation) return
    this.#generation = this.files.disk.generation
    this.#known.clear()
    this.#session = undefined
    this.#isAfterChange = true
    this.#failureToOpen = undefined
  }

  #find(key: string): Description | undefined {
    const description = this.#known.get(key) ?? this.cache.descriptionOf(key)
    if (description) this.#known.set(key, description)
    return description
  }

  /** Writes one new chunk that describes `wanted`, and every type that those refer to and that is not described yet. */
  #ask(wanted: readonly Asked[], main: SourceFile): void {
    const { process, session } = this.#open([...new Set(wanted.map(({ question }) => question.place.file))], main.path)
    const written: [slot: Slot, index: number][] = []
    const [queue, putOff]: [(() => Job<void>)[], (() => Job<void>)[]] = [[], []]
    const run = function* (index: number, job: Found['job'], dependent: string[]): Job<void> {
      const draft = yield* job()
      if (draft instanceof PutOff) putOff.push(() => run(index, draft.job, dependent))
      else chunk.fill(index, draft, { dependent })
    }
    const chunk = new NodeList((slot, index) => {
      const address = slot instanceof Asked ? this.#findInChunk(slot) : session.found.get(slot.key)
      if (address) return chunk.link(index, address)
      written.push([slot, index])
      const dependent: string[] = []
      queue.push(() =>
        run(index, slot instanceof Asked ? () => session.answers.to(slot, dependent) : (slot as Found).job, dependent),
      )
    })
    this.#chunk = chunk
    for (const asked of wanted) chunk.add(asked)
    while (queue.length + putOff.length > 0) {
      const jobs = (queue.length > 0 ? queue : putOff).splice(0, BATCH)
      process.step(() => process.api.batch(...jobs.map(start => start())))
    }

    const digest = this.cache.chunks.add(chunk.text)
    const roots = new Set(wanted.map(asked => asked.key))
    for (const [slot, index] of written) {
      if (!(slot instanceof Asked)) {
        session.found.set(slot.key, [digest, index])
        continue
      }
      const description: Description = { address: [digest, index], basis: [session.program, ...slot.question.homes] }
      this.#known.set(slot.key, description)
      if (roots.has(slot.key) || slot.question.about === 'declaration')
        this.cache.keepDescription(slot.key, description)
    }
  }

  /**
   * Where a question's answer is stored, if anywhere. Only a declaration is looked for on disk, since other answers are
   * not stored by themselves.
   */
  #findInChunk({ key, question }: Asked): Address | undefined {
    return (question.about === 'declaration' ? this.#find(key) : this.#known.get(key))?.address
  }

  #dependentOf(declarationKey: string): readonly string[] {
    const key = `whole ${declarationKey}`
    const stored = this.#find(key)
    const node = stored ? this.cache.chunks.at(stored.address) : this.#chunk?.nodes[this.#chunk.indexOf(key) ?? -1]
    return node?.notes.dependent ?? []
  }

  #reopen(program: Program, files: readonly string[], main: string): OpenProgram {
    try {
      const opened = program.open(files, main, this.#isAfterChange)
      this.#isAfterChange = false
      return opened
    } catch (error) {
      this.#failureToOpen = { error }
      throw error
    }
  }

  #open(files: readonly string[], main: string): { process: CheckerProcess; session: Session } {
    const { disk } = this.files
    if (this.#failureToOpen) throw this.#failureToOpen.error
    if (!this.#checker) {
      const process = new CheckerProcess(disk.root)
      this.#checker = { process, program: new Program(disk, process) }
    }
    const { process, program } = this.#checker
    if (!this.#session || !program.has(files, main)) {
      const { project, record } = this.#reopen(program, files, main)
      const snapshot = new Snapshot(this.files)
      const reader = new TypeReader(new Linker(snapshot, true), new Linker(snapshot, false))
      const annotations = new Annotations(reader)
      const describer = new TypeDescriber(
        project.checker,
        new Symbols(annotations),
        annotations,
        new TypeWriter(reader),
        key => this.#dependentOf(key),
        problem => this.warnings.push(problem),
      )
      this.#session = {
        answers: new Answers(describer, project.program),
        program: this.cache.programs.add(record),
        found: new Map(),
      }
    }
    return { process, session: this.#session }
  }
}
