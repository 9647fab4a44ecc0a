/** Finds the values that follow a secret's name in a text: `password=…`, `"token": …`, `--api-key …`, `<secret>…`. */
import { Cursor, matchAt, type Span } from './cursor.js'
import { suggestsSecret } from './names.js'

/** A name, perhaps its closing quote or bracket, and what joins it to a value. */
const NAME = /(?<![\w.-])([\w.-]+)(\\*["']|\])?( *(?:=>?|:) *|%3D|>| +)/gi

/** The word before the credentials in an `Authorization` header, which is no secret. */
const SCHEME = /(?:Basic|Bearer|Token|Digest) +/iy

/**
 * For each separator, as in `a=1;b=2` or `a=1&b=2`, where a value ends. A separator ends a value only if another pair
 * follows it.
 */
const PAIR_ENDS = {
  ';': /; {0,4}(?:[\w.-][\w. -]{0,60}=|$)/,
  '&': /&[\w.%[\]-]{1,60}=/,
  ',': /, {0,4}[\w.-]{1,60}=/,
  ' ': / [\w.-]{1,60}=/,
}

const OTHER_ENDS = { line: /[\r\n]/, word: /\s/, json: /[,}\]\r\n]/, element: /<\//, encoded: /%26|[&\s]/ }

type Ends = Record<keyof typeof PAIR_ENDS | keyof typeof OTHER_ENDS, Cursor>

export function* namedValueSpans(text: string): Generator<Span> {
  const names = new RegExp(NAME)
  let ends: Ends | undefined
  for (let match = names.exec(text); match; match = names.exec(text)) {
    const [, name = '', closing, joint = ''] = match
    const pair = { text, name, at: match.index, isQuoted: !!closing && closing !== ']', sign: joint.trim() }
    if (!isPair(pair, joint, names.lastIndex) || !suggestsSecret(name)) continue
    ends ??= cursorsOn(text)
    const start = names.lastIndex + matchAt(SCHEME, text, names.lastIndex).length
    const end = endOfValue(pair, start, ends)
    if (end > start) yield [start, end]
    names.lastIndex = end
  }
}

function cursorsOn(text: string): Ends {
  const patterns = Object.entries({ ...PAIR_ENDS, ...OTHER_ENDS })
  return Object.fromEntries(patterns.map(([name, pattern]) => [name, new Cursor(text, pattern)])) as Ends
}

interface Pair {
  readonly text: string
  readonly name: string
  /** Where the name starts. */
  readonly at: number
  readonly isQuoted: boolean
  /** What joins the name to its value. Empty if that is only a space. */
  readonly sign: string
}

function isPair({ text, name, at, isQuoted, sign }: Pair, joint: string, start: number): boolean {
  if (sign === '') return name.startsWith('-') && !text.startsWith('--', start)
  if (sign === '>') return text[at - 1] === '<'
  if (joint !== ':' || isQuoted) return true
  // A colon with no space is also part of an address or a place: `redis://token-store:6379`, `secrets.ts:12`.
  const isPortOrLine = /[.-]/.test(name) && matchAt(/\d+\b/y, text, start) !== ''
  return !isPortOrLine && !/[/@:]/.test(text[at - 1] ?? '') && !/[/:]/.test(text[start] ?? '')
}

function endOfValue(pair: Pair, start: number, ends: Ends): number {
  const { text, sign } = pair
  if (sign === '>') return ends.element.next(start)
  const closed = endOfEnclosed(text, start)
  // More may follow a closing quote, as in `'it''s'`.
  if (closed > start && /^[\s,;&)}\]]?$/.test(text[closed] ?? '') && !text.startsWith('}}', closed - 1)) return closed
  if (sign === '') return ends.word.next(closed)
  if (sign.startsWith('%')) return ends.encoded.next(closed)
  if (sign !== '=' && pair.isQuoted) return ends.json.next(closed)
  const lineEnd = ends.line.next(closed)
  if (sign !== '=') return endOfIndented(pair, lineEnd)
  const separators = separatorsBefore(pair)
  return separators.map(separator => ends[separator].next(closed)).find(end => end < lineEnd) ?? lineEnd
}

/**
 * The separators that may end a pair's value, judged by the separator before the pair. The first pair of a text has
 * none before it, so several are tried, the likeliest first.
 */
function separatorsBefore({ text, at }: Pair): (keyof typeof PAIR_ENDS)[] {
  // The name may have several words, as `Client Secret` has.
  const before = text.slice(Math.max(0, at - 40), at)
  if (/;[\w ]*$/.test(before)) return [';']
  if (/[?&][\w%[]*$/.test(before)) return ['&']
  if (/, *$/.test(before)) return [';', ',']
  if (/=[^\s=]* +$/.test(before)) return [' ']
  return before.endsWith(' ') ? [';', ' '] : [';', '&', ',', ' ']
}

/** In YAML, a value goes on through the lines that are indented further than its name. */
function endOfIndented({ text, at }: Pair, lineEnd: number): number {
  let indent = 0
  while (text[at - indent - 1] === ' ' || text[at - indent - 1] === '-') indent++
  if (at > indent && text[at - indent - 1] !== '\n') return lineEnd
  for (let end = lineEnd; ; ) {
    const line = matchAt(/\r?\n.*/y, text, end)
    if (line.replace(/^\r?\n/, '').search(/\S/) <= indent) return end
    end += line.length
  }
}

/**
 * The end of a value in quotes or brackets, or `start` for any other value. A value that is never closed runs to the
 * end of the text.
 */
function endOfEnclosed(text: string, start: number): number {
  // Inside a string of JSON, the quotes of further JSON have backslashes.
  const quote = matchAt(/\\*["'`]/y, text, start)
  if (quote) return endOfQuoted(text, start, quote)
  if (text[start] !== '{' && text[start] !== '[') return start
  let depth = 0
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string
    if (character === '"' && text[at - 1] !== '\\') at = endOfQuoted(text, at, '"') - 1
    else if ('{['.includes(character)) depth++
    else if ('}]'.includes(character) && --depth === 0) return at + 1
  }
  return text.length
}

/** At each level of nesting, an escaped quote has twice the backslashes of the level's own quotes, and one more. */
function endOfQuoted(text: string, start: number, quote: string): number {
  const own = quote.length - 1
  let backslashes = 0
  for (let at = start + quote.length; at < text.length; at++) {
    if (text[at] === quote.at(-1) && backslashes % (2 * own + 2) === own) return at + 1
    backslashes = text[at] === '\\' ? backslashes + 1 : 0
  }
  return text.length
}
