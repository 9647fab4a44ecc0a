/** What only a test's text can tell, since at run time its own reads and calls look like those of the code under test. */
import type { Point } from '../inject/points/point.js'
import { isMock, isObject } from '../mocks/identity.js'
import type { Argument, Body, Injection } from './body.js'

const COMMENT_OR_STRING = /\/\/.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^\\'\n])*'|"(?:\\.|[^\\"\n])*"/g

/** What the compiled function calls a parameter, which may differ from what was written. */
function variableOf({ kind, name, position = 0 }: Point, code: string): string | undefined {
  const declared = kind === 'parameter' ? /^[^({]*\(([\w$,\s]*)\)/.exec(code)?.[1]?.split(',')[position] : undefined
  return declared?.trim() ?? name
}

const codeOf = ({ run }: Injection) => String(run).replace(COMMENT_OR_STRING, '')

/** A pattern for a parameter where it stands for the whole object, and not for the way to a member. */
function wholeUseOf(point: Point, code: string): string | undefined {
  const name = variableOf(point, code)
  return name && `(?<![\\w$]|[^.]\\.)${name.replace(/\W/g, '\\$&')}(?![\\w$]|\\s*[.?[:])`
}

/** Whether it goes anywhere but into an assertion: as an argument, into an object or into a variable. */
export function isPassedByHand({ of, point }: Argument): boolean {
  const code = codeOf(of)
  const whole = wholeUseOf(point, code)
  const uses = whole
    ? code.match(new RegExp(`(?<!(?:expect|when|mocked|spyOn|assert\\.\\w+)\\)?\\(\\s*)${whole}`, 'g'))
    : null
  // One is its declaration. Without even that, there is no telling.
  return uses?.length !== 1
}

/** Whether it is an argument of a constructor, or of a method of one of these parameters. A helper is neither. */
export function isPassedTo(receivers: readonly Argument[], { of, point }: Argument): boolean {
  const code = codeOf(of)
  const whole = wholeUseOf(point, code)
  const callees = [
    'new [\\w$.]+',
    ...receivers.map(each => `${variableOf(each.point, code)?.replace(/\W/g, '\\$&')}\\.[\\w$.]+`),
  ]
  return !!whole && new RegExp(`(?<![\\w$.])(?:${callees.join('|')})\\((?:[^()]|\\([^()]*\\))*?${whole}`).test(code)
}

/** Whether the test is about the `unstubbed` error itself, as in `toThrow(/unstubbed/)`. */
export function expectsRefusal({ run }: Body): boolean {
  const code = String(run).replace(COMMENT_OR_STRING, text => (text.startsWith('/') ? '' : text))
  return /['"`/].*(\bunstubbed\b|not stubbed)/.test(code)
}

/** Compilers end each statement with a semicolon. */
const CALL_STATEMENT = /[;{}]\s*(?:\/\/.*\s+)*([\w$]+)\.([\w$]+)\(/g

/** A statement that calls an async method of a parameter, and drops the promise. */
export function unawaitedCallIn({ run, points, values }: Body): string | undefined {
  const code = String(run)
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
