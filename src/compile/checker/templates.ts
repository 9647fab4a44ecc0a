import type { TemplateLiteralType } from 'typescript-7/sync'
import type { Draft } from '../emit/drafts.js'
import { type Job, ts } from './typescript.js'

/**
 * injig's `Type` has no patterns, so a template literal type is described as a string. The shortest text that matches
 * comes first, as the value to make up: `` `id-${number}` `` becomes `'id-0' | string`.
 */
export function* describeTemplate(type: TemplateLiteralType): Job<Draft> {
  const holes = yield* type.getTypes.gen()
  const isNumeric = (index: number) => (holes[index]?.flags ?? 0) & (ts.TypeFlags.Number | ts.TypeFlags.BigInt)
  const shortest = type.texts.map((text, index) => (isNumeric(index) ? `${text}0` : text)).join('')
  return ['union', ['literal', shortest], 'string']
}
