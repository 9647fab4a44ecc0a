import type { Format } from './format.js'
import { dotenv } from './parsers.cjs'

const ASSIGNMENT = /^([ \t]*(?:export[ \t]+)?)(?=[\w.-]+[ \t]*(?:=|:[ \t]))/

/**
 * Reads a .env file with dotenv. That parser silently keeps the last of a repeated name, and skips lines that it cannot
 * read. To catch both, each name is tagged with its line number before parsing.
 */
export const readDotenv: Format = (text, refuse) => {
  const { parse } = dotenv()
  let mark = 'injig-line-'
  while (text.includes(mark)) mark += `${mark.length}-`
  const tag = new RegExp(`${mark}(\\d+)-`, 'g')
  const rows = text.split('\n')
  const tagged = rows.map((row, index) => row.replace(ASSIGNMENT, `$1${mark}${index + 1}-`)).join('\n')
  const lineOf = (name: string) => Number([...name.matchAll(tag)][0]?.[1] ?? 0)

  // Find the lines that dotenv understood. With its `\n` escapes disabled, a value has as many lines as it takes up in
  // the file.
  const asWritten = Object.entries(parse(tagged.replaceAll('\\n', '\\_')))
  const understood = new Set(asWritten.flatMap(([name, value]) => value.split('\n').map((_, at) => lineOf(name) + at)))
  const stray = rows.findIndex((row, index) => !understood.has(index + 1) && !/^\s*(#|$)/.test(row))
  if (stray >= 0) refuse('this line is not NAME=value', stray + 1)

  return Object.entries(parse(tagged)).map(([name, value]) => ({
    name: name.replace(tag, ''),
    value: value.replace(tag, ''),
    line: lineOf(name),
  }))
}
