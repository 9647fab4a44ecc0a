/** Carries the name of a token's variable from the class that asks for the token to the messages about it. */
import type { Parameter, Type } from '../../metadata/model.js'
import { isCollection } from '../keys/anatomy.js'
import { isIdentifierPath } from '../keys/print-code.js'

/** The `LIMIT` of `@inject(LIMIT)`, in any framework's spelling of that decorator. */
export function injectArgumentOf(parameter: Parameter | undefined): string | undefined {
  return parameter?.decorators.find(({ name }) => /^(multi)?inject(all)?$/i.test(name))?.args[0]
}

/** Gives a key whose symbol or token remembers that it was written as `source`. */
export function withSource(type: Type, source: string | undefined): Type {
  if (source === undefined || !isIdentifierPath(source)) return type
  if (type.kind === 'union') return { ...type, of: type.of.map(each => withSource(each, source)) }
  if (isCollection(type)) return { ...type, of: withSource(type.of, source) }
  if (type.kind === 'marker') return { ...type, args: type.args.map(each => withSource(each, source)) }
  const isNameless = type.kind === 'value' && (typeof type.value === 'symbol' || typeof type.value === 'object')
  return isNameless ? { ...type, source } : type
}
