import type { AnyClass } from '../../metadata/model.js'

export interface SourceParameter {
  readonly name: string | undefined
  readonly hasDefault: boolean
  readonly rest: boolean
}

const COMMENT = String.raw`//.*|/\*[\s\S]*?\*/`
const TEXT = String.raw`'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|\`(?:\\[\s\S]|[^\`\\])*\``.replaceAll('\\`', '`')
const REGEXP = String.raw`(?<=[(,=:[!&|?{;]\s*|\breturn\s*)/(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n])+/`
const TOKEN = new RegExp(String.raw`${COMMENT}|${TEXT}|${REGEXP}|[\p{ID_Continue}$#]+|\.\.\.|\S`, 'gu')

/**
 * The parameters of a class's own constructor, read from its source text, for a class that the compile step has not
 * seen. Undefined if the class inherits its constructor. The class's `length` would not do: it is 0 both for an
 * inherited constructor and for an empty one, and it stops counting at the first default.
 */
export function constructorParameters(value: AnyClass): readonly SourceParameter[] | undefined {
  const source = Function.prototype.toString.call(value)
  const tokens = (source.match(TOKEN) ?? []).filter(token => !/^\/[/*]/.test(token))
  const start = tokens[0] === 'class' ? constructorStart(tokens) : tokens.indexOf('(')
  const parameters = start < 0 ? undefined : readParameters(tokens, start)
  if ((parameters?.length ?? 0) >= value.length) {
    // When a class is compiled to ES5, an inherited constructor becomes a function that passes on `arguments`.
    return tokens[0] !== 'class' && parameters?.length === 0 && tokens.includes('arguments') ? undefined : parameters
  }
  return Array.from({ length: value.length }, () => ({ name: undefined, hasDefault: false, rest: false }))
}

function depthChange(token: string): number {
  return '([{'.includes(token) ? 1 : ')]}'.includes(token) ? -1 : 0
}

function constructorStart(tokens: readonly string[]): number {
  let depth = 0
  for (const [index, token] of tokens.entries()) {
    const isMember = depth === 1 && tokens[index - 1] !== '.' && tokens[index - 1] !== 'static'
    if (isMember && token === 'constructor' && tokens[index + 1] === '(') return index + 1
    depth += depthChange(token)
  }
  return -1
}

function readParameters(tokens: readonly string[], start: number): SourceParameter[] {
  const groups: string[][] = [[]]
  let depth = 0
  for (const token of tokens.slice(start + 1)) {
    if (depth === 0 && token === ')') break
    if (depth === 0 && token === ',') groups.push([])
    else if (depth === 0) groups.at(-1)?.push(token)
    depth += depthChange(token)
  }
  return groups
    .filter(group => group.length > 0)
    .map(group => {
      const rest = group[0] === '...'
      const first = group[rest ? 1 : 0] ?? ''
      return { name: depthChange(first) ? undefined : first, hasDefault: group.includes('='), rest }
    })
}
