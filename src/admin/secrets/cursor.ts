/** A stretch of a text. */
export type Span = readonly [start: number, end: number]

/**
 * Finds the next match of a pattern in one text, from positions that never go back. It remembers its last answer, so a
 * thousand questions about a far match cost one search. That is what keeps masking linear in the length of the text.
 */
export class Cursor {
  readonly #pattern: RegExp
  #found = -1

  constructor(
    private readonly text: string,
    pattern: RegExp,
  ) {
    this.#pattern = new RegExp(pattern, 'gm')
  }

  /** Where the next match starts, or the length of the text if there is none. */
  next(from: number): number {
    if (this.#found < from) {
      this.#pattern.lastIndex = from
      this.#found = this.#pattern.exec(this.text)?.index ?? this.text.length
    }
    return this.#found
  }
}

/** The text that a sticky pattern matches at a position, or an empty text. */
export function matchAt(pattern: RegExp, text: string, position: number): string {
  pattern.lastIndex = position
  return pattern.exec(text)?.[0] ?? ''
}
