import type { Format, Refuse } from './format.js'
import { properties } from './parsers.cjs'

const COMMENT = /^[ \t\f]*[#!]/
/** A name with the spaces before it, and its separator with the spaces around that. */
const START = /^[ \t\u00a0]*(?:\\.|[^\\=:\s])*[ \t\u00a0]*[=:][ \t\u00a0]*/
/** The colon of a URL is no sign of a property. */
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

/** Removes the spaces that Java keeps, though people cannot see them and rarely mean them. */
function tidy(rows: readonly string[], refuse: Refuse): string {
  let isContinued = false
  const tidied = rows.map((row, index) => {
    if (!isContinued && COMMENT.test(row)) return row
    // A no-break space beside a name was pasted from a document.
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
 * A backslash before the last spaces escapes one of them, unless it was meant to continue the line. Before an indented
 * line there are two signs of which it is, the number of spaces and the look of that line. Undefined if they disagree.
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
