import type { Format, Refuse } from './format.js'
import { properties } from './parsers.cjs'

const COMMENT = /^[ \t\f]*[#!]/
/** A name with the spaces before it, and its separator with the spaces around that. */
const START = /^[ \t\u00a0]*(?:\\.|[^\\=:\s])*[ \t\u00a0]*[=:][ \t\u00a0]*/
/** A line that starts with a name and `=` or `:`. The colon in `https://` does not count. */
const LIKE_A_PROPERTY = /^\s*(?:\\.|[^\\=:\s])*\s*(?:=|:(?!\/\/))/

export const readProperties: Format = (text, refuse) => {
  const { Properties } = properties()
  const tidied = tidy(text.split('\n'), refuse)
  try {
    return new Properties(tidied).nodes.flatMap(node =>
      'key' in node ? [{ name: node.key, value: node.value, line: node.startingLineNumber }] : [],
    )
  } catch (error) {
    const malformed = text
      .split('\n')
      .findIndex(row => !COMMENT.test(row) && /(?<!\\)(\\\\)*\\u(?![\da-fA-F]{4})/.test(row))
    return refuse((error as Error).message, Math.max(malformed, 0) + 1)
  }
}

/**
 * Removes the spaces at the ends of lines. Java keeps them in the value, but people cannot see them and rarely mean
 * them.
 */
function tidy(rows: readonly string[], refuse: Refuse): string {
  let isContinued = false
  const tidied = rows.map((row, index) => {
    if (!isContinued && COMMENT.test(row)) return row
    // A no-break space beside a name comes from pasting out of a document, and is meant as a plain space.
    const spaced = isContinued ? row : row.replace(START, start => start.replace(/(?<!\\)\u00a0/g, ' '))
    const trimmed = withoutStraySpaces(spaced, rows[index + 1] ?? '')
    if (trimmed === undefined) {
      const fix = 'to continue the line, remove what follows the backslash; to end in a space, write \\u0020'
      return refuse(`a backslash and a space before an indented line can be read in two ways: ${fix}`, index + 1)
    }
    isContinued = endsInEscape(trimmed)
    return trimmed
  })
  return tidied.join('\n')
}

/**
 * Trims the end of a line. A line that ends in a backslash and spaces is unclear: the backslash may escape a space, or
 * may be meant to continue the line. If the next line is not indented, it escapes a space. Otherwise:
 * - one space, before a line that looks like a property, is an escaped space;
 * - several spaces, before a line that does not, are strays after a continuation;
 * - anything else could be either, and gives undefined.
 */
function withoutStraySpaces(row: string, next: string): string | undefined {
  const trimmed = row.trimEnd()
  if (trimmed === row || !endsInEscape(trimmed)) return trimmed
  const escaped = row.slice(0, trimmed.length + 1)
  if (!/^[ \t]+[^\s#!]/.test(next)) return escaped
  const hasOneSpace = escaped === row
  if (hasOneSpace !== LIKE_A_PROPERTY.test(next)) return undefined
  return hasOneSpace ? escaped : trimmed
}

function endsInEscape(row: string): boolean {
  let backslashes = 0
  while (row.at(-1 - backslashes) === '\\') backslashes++
  return backslashes % 2 === 1
}
