import { createHash } from 'node:crypto'
import { remembered } from '../../metadata/remembered.js'
import { packageAmbientFiles, projectAmbientFiles } from './ambient-files.js'
import { statSync } from './disk.js'
import { isInPackage, isMissingFile, relativePath, textOf } from './paths.js'
import type { Resolution, Resolver } from './resolver.js'
import { type TypeSettings, typeSettingsAt } from './tsconfig.js'

/**
 * One thing that was read from the disk, such as "the file src/shop.ts" and the digest of its text, or an import and
 * the file that it leads to. A cached result lists the facts that it was made from, and is valid while each question
 * still has the same answer.
 */
export type Fact = readonly [question: string, answer: string]

/**
 * What affects the types of all a project's files without being imported: tsconfig's settings, and the ambient files.
 */
export interface Surroundings extends TypeSettings {
  /** The files that declare globals or augment modules. */
  readonly ambientFiles: readonly string[]
}

/** The compile step's view of the disk. Each file is read, and each import resolved, only once until `refresh`. */
export class DiskView {
  /** Goes up whenever a change is found. Anything that was worked out under a lower number may be stale. */
  generation = 0
  #answers = new Map<string, string>()
  readonly #texts = new Map<string, string | undefined>()
  readonly #imports = new Map<string, Resolution>()
  readonly #surroundings = new Map<string, Surroundings>()

  constructor(
    readonly root: string,
    readonly resolver: Resolver,
  ) {}

  isInPackage(path: string): boolean {
    return isInPackage(path) && isInPackage(relativePath(this.root, path))
  }

  /** Undefined if there is no such file. */
  textOf(path: string): string | undefined {
    if (!this.#texts.has(path)) this.#texts.set(path, textOf(path))
    return this.#texts.get(path)
  }

  resolve(specifier: string, importer: string): Resolution {
    return remembered(this.#imports, `${importer}\0${specifier}`, () => this.resolver.resolve(specifier, importer))
  }

  surroundingsOf(project: string): Surroundings {
    return remembered(this.#surroundings, project, () => {
      const settings = typeSettingsAt(project)
      const own = projectAmbientFiles(project, path => this.textOf(path))
      return { ...settings, ambientFiles: [...packageAmbientFiles(project, settings.types, this.resolver), ...own] }
    })
  }

  /**
   * The fact as it is now. `subject` is a path for `file`, the importer's path and a specifier for `import`, and the
   * project's folder for `surroundings`.
   */
  fact(about: 'file' | 'import' | 'surroundings', ...subject: string[]): Fact {
    const question = [about, ...subject].join('\0')
    return [question, this.#answerTo(question)]
  }

  holds(facts: readonly Fact[]): boolean {
    return facts.every(([question, answer]) => this.#answerTo(question) === answer)
  }

  /**
   * Makes this view use `text` for a file. The text may differ from what was read earlier, because the file was edited
   * or a plugin changed it.
   */
  assume(path: string, text: string): void {
    if (this.textOf(path) === text) return
    this.refresh()
    if (this.textOf(path) === text) return
    this.#texts.set(path, text)
    this.#answers.set(`file\0${path}`, digestOf(text))
    this.generation++
  }

  /** Reads every known fact from the disk again, and says whether any has changed. */
  refresh(): boolean {
    const before = this.#answers
    this.#answers = new Map()
    for (const known of [this.#texts, this.#imports, this.#surroundings]) known.clear()
    this.resolver.refresh()
    const hasChanged = !this.holds([...before])
    if (hasChanged) this.generation++
    return hasChanged
  }

  #answerTo(question: string): string {
    return remembered(this.#answers, question, () => {
      const [about, path = '', specifier = ''] = question.split('\0')
      if (about === 'surroundings') return digestOf(JSON.stringify(this.surroundingsOf(path)))
      if (about === 'import') {
        const { types = '', code = '' } = this.resolve(specifier, path)
        return types === code ? types : `${types}\0${code}`
      }
      // Timestamps can miss an edit, so they are trusted only for packages, whose files are many and seldom edited.
      if (this.isInPackage(path)) return stampOf(path)
      const text = this.textOf(path)
      return text === undefined ? '' : digestOf(text)
    })
  }
}

export function digestOf(text: string): string {
  return createHash('sha1').update(text).digest('hex')
}

function stampOf(path: string): string {
  try {
    const stats = statSync(path, { throwIfNoEntry: false })
    return stats ? `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}` : ''
  } catch (error) {
    if (isMissingFile(error)) return ''
    throw error
  }
}
