import type { Format, Line } from './format.js'
import { dotenv, properties } from './parsers.cjs'

/**
 * Java keeps the spaces at the end of a line, which people rarely mean. One that is escaped stays, unless an indented
 * line follows: then the backslash was meant to continue the line.
 */
function withoutStraySpaces(row: string, next = ''): string {
  const trimmed = row.trimEnd()
  let backslashes = 0
  while (trimmed.at(-1 - backslashes) === '\\') backslashes++
  return backslashes % 2 === 1 && !/^[ \t]+\S/.test(next) ? row.slice(0, trimmed.length + 1) : trimmed
}

export const readProperties: Format = (text, refuse) => {
  const { Properties } = properties()
  const trimmed = text
    .split('\n')
    .map((row, index, rows) => withoutStraySpaces(row, rows[index + 1]))
    .join('\n')
  try {
    // A no-break space beside the first separator was pasted from a document.
    return new Properties(
      trimmed.replace(/^[^=:\n]*[=:][ \t\u00a0]*/gm, start => start.replaceAll('\u00a0', ' ')),
    ).nodes.flatMap(node =>
      'key' in node ? [{ name: node.key, value: node.value, line: node.startingLineNumber }] : [],
    )
  } catch (error) {
    const { message } = error as Error
    return refuse(message, Number(/line (\d+)/.exec(message)?.[1] ?? 1))
  }
}

const ASSIGNMENT = /^([ \t]*(?:export[ \t]+)?)(?=[\w.-]+[ \t]*(?:=|:[ \t]))/
const TAG = /injig-line-(\d+)-/g

/** dotenv keeps the last of a repeated name and passes over what it cannot read, so each name is tagged with its line. */
export const readDotenv: Format = (text, refuse) => {
  const rows = text.split('\n')
  const tagged = rows.map((row, index) => row.replace(ASSIGNMENT, `$1injig-line-${index + 1}-`))
  const lines = Object.entries(dotenv().parse(tagged.join('\n'))).map(([name, value]): Line & { value: string } => ({
    name: name.replace(TAG, ''),
    value: value.replace(TAG, ''),
    line: Number([...name.matchAll(TAG)][0]?.[1] ?? 0),
  }))

  const understood = new Set(lines.flatMap(({ value, line }) => value.split('\n').map((_, index) => line + index)))
  const stray = rows.findIndex((row, index) => !understood.has(index + 1) && !/^\s*(#|$)/.test(row))
  return stray < 0 ? lines : refuse('this line is not NAME=value', stray + 1)
}
