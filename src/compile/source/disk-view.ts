import { createHash } from 'node:crypto'
import { remembered } from '../../metadata/remembered.js'
import { packageAmbientFiles, projectAmbientFiles } from './ambient-files.js'
import { statSync } from './disk.js'
import { isInPackage, isMissingFile, relativePath, textOf } from './paths.js'
import type { Resolution, Resolver } from './resolver.js'
import { type TypeSettings, typeSettingsAt } from './tsconfig.js'

/** A question about the disk, and a short form of its answer. A stored result holds while its facts are still true. */
export type Fact = readonly [question: string, answer: string]

/** What a project adds to every file's types without an import. */
export interface Surroundings extends TypeSettings {
  /** The files that declare globals or augment modules. */
  readonly ambientFiles: readonly string[]
}

/** The project as this process has seen it. Each file and import is looked at once, until `refresh`. */
export class DiskView {
  /** Grows whenever something turns out to have changed. Whatever was worked out under a smaller number is void. */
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

  /** `subject` is a file's path, an importer's path and a specifier, or a project's folder. */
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

  /** Looks at everything again, and says whether anything has changed. */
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
      // Timestamps can miss an edit, so they are trusted only for packages, whose files are many and left alone.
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
