import { type Node, type ParseResult, type Program, parseSync } from 'oxc-parser'
import { remembered } from '../../metadata/remembered.js'
import { isDeclarationFile, isInPackage } from './paths.js'

const LONGEST_EXCERPT = 200

const GENERATED = /^\s*(\/\/|\/\*).*(@generated|\bcode generated\b.*\bdo not edit\b)/im
const HEADER_LENGTH = 500

/** One version of a file's text. It is parsed only when something first needs its syntax. */
export class SourceFile {
  readonly isDeclaration: boolean
  readonly isInPackage: boolean
  readonly #excerpts = new WeakMap<object, string>()
  #parsed: ParseResult | undefined
  #lineStarts: number[] | undefined

  constructor(
    readonly path: string,
    /** The path from the project's root, with forward slashes. */
    readonly name: string,
    readonly text: string,
  ) {
    this.isDeclaration = isDeclarationFile(path)
    this.isInPackage = isInPackage(name)
  }

  /** Whether a comment at the top says that a tool wrote the file, as Prisma's does. */
  get isGenerated(): boolean {
    return GENERATED.test(this.text.slice(0, HEADER_LENGTH))
  }

  get program(): Program {
    return this.#parse().program
  }

  /**
   * Whether the parser gave up on the file. Lesser errors do not count: they leave the tree whole, and the project's
   * compiler may allow them.
   */
  get isBroken(): boolean {
    return this.program.body.length === 0 && this.#parse().errors.length > 0
  }

  /**
   * The names that the file exports, and the specifiers of its `export *` lines. They come from the parser's module
   * record, which costs far less to read than the syntax tree.
   */
  listExports(): { names: string[]; stars: string[] } {
    const entries = this.#parse().module.staticExports.flatMap(statement => statement.entries)
    return {
      names: entries.flatMap(({ exportName }) => exportName.name ?? []),
      stars: entries.flatMap(({ exportName, moduleRequest }) => (exportName.name ? [] : (moduleRequest?.value ?? []))),
    }
  }

  /** A node's source on one line. */
  excerpt(node: Pick<Node, 'start' | 'end'>): string {
    return remembered(this.#excerpts, node, () => {
      const text = this.text.slice(node.start, node.end).replace(/\s+/g, ' ')
      return text.length > LONGEST_EXCERPT ? `${text.slice(0, LONGEST_EXCERPT)}… (${this.placeOf(node)})` : text
    })
  }

  /** A node's file and line, for a message: `src/lease.ts:12`. */
  placeOf({ start }: Pick<Node, 'start'>): string {
    this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(/\r\n?|\n/g), match => match.index + match[0].length)]
    let low = 0
    for (let high = this.#lineStarts.length; low < high; ) {
      const middle = (low + high) >>> 1
      if ((this.#lineStarts[middle] as number) <= start) low = middle + 1
      else high = middle
    }
    return `${this.name}:${low}`
  }

  #parse(): ParseResult {
    this.#parsed ??= parseSync(this.path, this.text, /\.[cm]?js$/.test(this.path) ? { lang: 'jsx' } : undefined)
    return this.#parsed
  }
}
