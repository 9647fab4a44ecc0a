import type { Format } from './format.js'
import { dotenv } from './parsers.cjs'

const ASSIGNMENT = /^([ \t]*(?:export[ \t]+)?)(?=[\w.-]+[ \t]*(?:=|:[ \t]))/

/** dotenv keeps the last of a repeated name and passes over what it cannot read, so each name is tagged with its line. */
export const readDotenv: Format = (text, refuse) => {
  const { parse } = dotenv()
  let mark = 'injig-line-'
  while (text.includes(mark)) mark += `${mark.length}-`
  const tag = new RegExp(`${mark}(\\d+)-`, 'g')
  const rows = text.split('\n')
  const tagged = rows.map((row, index) => row.replace(ASSIGNMENT, `$1${mark}${index + 1}-`)).join('\n')
  const lineOf = (name: string) => Number([...name.matchAll(tag)][0]?.[1] ?? 0)

  // Without its `\n` escapes, a value has as many lines as it takes up in the file.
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
