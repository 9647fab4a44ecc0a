/** What only a test's text can tell, since at run time its own reads and calls look like those of the code under test. */
import type { Point } from '../inject/points/point.js'
import { isMock, isObject } from '../mocks/identity.js'
import type { Argument, Body, Injection } from './body.js'

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//
const STRING = /'(?:\\.|[^\\'\n])*'|"(?:\\.|[^\\"\n])*"|`(?:\\[\s\S]|[^\\`])*`/
const REGEXP = /(?<=[(,=:[]\s*)\/(?:\\.|\[(?:\\.|[^\\\]\n])*]|[^\\/[\n])+\//
const COMMENT_OR_LITERAL = new RegExp(`${COMMENT.source}|${STRING.source}|${REGEXP.source}`, 'g')

/** Of a template, the expressions are kept. */
function codeOf({ run }: Injection): string {
  return String(run).replace(COMMENT_OR_LITERAL, text => (text[0] === '`' && text.match(/\$\{[^}]*}/g)?.join('')) || '')
}

/** The items of the list that this text starts inside, each without what it has in parentheses. */
function itemsOf(text: string): string[] {
  const items = ['']
  let parentheses = 0
  let brackets = 0
  for (const character of text) {
    if (character === '(') parentheses++
    else if (character === ')' && parentheses-- === 0) break
    if (parentheses > 0) continue
    if ('{['.includes(character)) brackets++
    else if ('}]'.includes(character)) brackets--
    if (character === ',' && brackets === 0) items.push('')
    else items[items.length - 1] += character
  }
  return items
}

/** What the compiled function calls a parameter, which may differ from what was written. */
function variableOf({ kind, name, position = 0 }: Point, code: string): string | undefined {
  const declared = kind === 'parameter' ? /^[^({]*\(([\w$,\s]*)\)/.exec(code)?.[1]?.split(',')[position] : undefined
  return declared?.trim() ?? name
}

/** Patterns for a parameter's name, or for each name that it is destructured into. */
function namesOf(point: Point, code: string): string[] {
  const name = variableOf(point, code)
  const pattern = point.kind === 'parameter' && itemsOf(code.slice(code.indexOf('(') + 1))[point.position ?? 0]
  const names = name ? [name] : (pattern || '').match(/[\w$]+(?=\s*[,}=])/g)
  return names?.map(each => each.replace(/\W/g, '\\$&')) ?? []
}

/** A pattern for a name where it stands for the whole object, and not for a key or the way to a member. */
function wholeUseOf(name: string): string {
  return `(?<![\\w$]|[^.]\\.)${name}(?![\\w$]|\\s*[.?[]|(?<=[{,]\\s*${name})\\s*:)`
}

/** Whether it goes anywhere but into an assertion: as an argument, into an object or into a variable. */
export function isPassedByHand({ of, point }: Argument): boolean {
  const code = codeOf(of)
  const uses = namesOf(point, code).map(name =>
    code.match(new RegExp(`(?<!(?:expect|when|mocked|spyOn|assert\\.\\w+)\\)?\\(\\s*)${wholeUseOf(name)}`, 'g')),
  )
  // One is its declaration. Without even that, there is no telling.
  return uses.length === 0 || uses.some(each => each?.length !== 1)
}

/** Whether it is an argument of a constructor, or of one of these parameters or its methods. A helper is neither. */
export function isPassedTo(receivers: readonly Argument[], { of, point }: Argument): boolean {
  const code = codeOf(of)
  const uses = namesOf(point, code).map(name => new RegExp(wholeUseOf(name)))
  const callees = ['new [\\w$]+', ...receivers.flatMap(each => namesOf(each.point, code))]
  const calls = code.matchAll(new RegExp(`(?<![\\w$.])(?:${callees.join('|')})(?:\\.[\\w$.]+)?\\(`, 'g'))
  const given = [...calls].flatMap(call => itemsOf(code.slice(call.index + call[0].length)))
  return uses.some(use => given.some(each => use.test(each)))
}

/** Whether the test is about the `unstubbed` error itself, as in `toThrow(/unstubbed/)`. */
export function expectsRefusal({ run }: Body): boolean {
  const code = String(run).replace(COMMENT_OR_LITERAL, text => (/^\/[/*]/.test(text) ? '' : text))
  return /['"`/].*(\bunstubbed\b|not stubbed)/.test(code)
}

/** Compilers end each statement with a semicolon. */
const CALL_STATEMENT = /[;{}]\s*([\w$]+)\.([\w$]+)\(/g

/** A statement that calls an async method of a parameter, and drops the promise. */
export function unawaitedCallIn(body: Body): string | undefined {
  const { run, points, values } = body
  const text = String(run)
  // Every test comes this way, and most have no comment to remove.
  const code = COMMENT.test(text) ? codeOf(body) : text
  for (const [, name, method = ''] of code.matchAll(CALL_STATEMENT)) {
    const value = values[points.findIndex(point => variableOf(point, code) === name)]
    if (!isObject(value) || isMock(value)) continue
    if (propertyOf(value, method)?.[Symbol.toStringTag] === 'AsyncFunction') return `${name}.${method}(…)`
  }
  return undefined
}

/** Runs no getter. */
function propertyOf(object: object | null, key: string): { [Symbol.toStringTag]?: unknown } | undefined {
  if (!object) return undefined
  const own = Reflect.getOwnPropertyDescriptor(object, key)
  return own ? own.value : propertyOf(Object.getPrototypeOf(object), key)
}
