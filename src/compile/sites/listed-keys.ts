import type { Class, Node } from 'oxc-parser'
import type { Parameter } from '../../metadata/model.js'
import { keyName, pathOf, unwrap } from '../source/syntax.js'

/**
 * Sets each constructor parameter's `listedAs` to the name of its key in `static inject`: `'PORT'` for the first
 * parameter under `static inject = [PORT]`. A message needs that name to offer a line to paste, and at run time a
 * symbol or token does not know the name of its variable.
 */
export function withListedKeys(parameters: readonly Parameter[], { body }: Class): readonly Parameter[] {
  const [list] = body.body.flatMap(member => {
    const isList = member.type === 'PropertyDefinition' && member.static && keyName(member.key) === 'inject'
    return isList && member.value ? unwrap(member.value) : []
  })
  if (list?.type !== 'ArrayExpression' || list.elements.some(each => each?.type === 'SpreadElement')) return parameters
  return parameters.map((parameter, index) => ({ ...parameter, listedAs: variableIn(list.elements[index]) }))
}

/** The functions that make a key from another key. */
const WRAPPERS = ['named', 'optional', 'provider', 'asyncProvider', 'listOf', 'mapOf', 'factoryOf']

/** `PORT`, from `PORT` or from `optional(named('admin', PORT))`. */
function variableIn(element: Node | null | undefined): string | undefined {
  const node = element && unwrap(element)
  if (node?.type !== 'CallExpression') return node ? pathOf(node)?.join('.') : undefined
  const callee = pathOf(node.callee)?.at(-1) ?? ''
  return WRAPPERS.includes(callee) ? variableIn(node.arguments[callee === 'named' ? 1 : 0]) : undefined
}
