import remapping from '@jridgewell/remapping'
import type { Transformed } from './protocol.js'

const INLINE_MAP = '//# sourceMappingURL=data:application/json;'

export function withInlineMap(code: string, map: string): string {
  return `${code}\n${INLINE_MAP}charset=utf-8;base64,${Buffer.from(map).toString('base64')}`
}

/** Takes the map out of the code, where a compiler has put it there. */
export function splitMap({ code, map }: Transformed): { code: string; map: string | undefined } {
  const start = code.lastIndexOf(INLINE_MAP)
  const inline = start < 0 ? undefined : /base64,([\w+/=]+)\s*$/.exec(code.slice(start))?.[1]
  const separate = map && typeof map === 'object' ? JSON.stringify(map) : map
  return {
    code: inline ? code.slice(0, start) : code,
    map: separate || (inline && Buffer.from(inline, 'base64').toString()),
  }
}

/** One map from the compiler's output, through the compile step's, to the file as written. */
export function composeMaps(compilerMap: string, stepMap: string): string {
  return remapping(compilerMap, (_source, { depth }) => (depth === 1 ? stepMap : null)).toString()
}
