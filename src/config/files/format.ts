/** One property as a file spells it. A null value sets nothing, but still counts when a name is repeated. */
export interface Line {
  readonly name: string
  readonly value: string | readonly string[] | null
  readonly line: number
}

/** Throws the error for a file that cannot be read, with its line. */
export type Refuse = (problem: string, line: number) => never

/** Gives every property of a text in order, repeated ones too. */
export type Format = (text: string, refuse: Refuse) => Line[]

/** Gives the line, from 1, of an offset in a text. */
export function lineFinder(text: string): (offset: number) => number {
  const starts = [0, ...[...text.matchAll(/\n/g)].map(match => match.index + 1)]
  return offset => {
    let [low, high] = [0, starts.length]
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if ((starts[middle] ?? 0) <= offset) low = middle
      else high = middle
    }
    return low + 1
  }
}
