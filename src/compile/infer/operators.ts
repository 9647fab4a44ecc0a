/** What JavaScript's operators give. */
import {
  alternativesOf,
  isPrimitive,
  present,
  primitiveValue,
  UNKNOWN_VALUE,
  union,
  type Value,
  widened,
} from './values.js'

const COMPARISONS = ['==', '!=', '===', '!==', '<', '<=', '>', '>=', 'in', 'instanceof']

export function unaryResult(operator: string, operand: () => Value): Value {
  if (operator === '!' || operator === 'delete') return primitiveValue('boolean')
  if (operator === 'void') return primitiveValue('undefined')
  const isNumber = operator === '+' || (operator !== 'typeof' && isPrimitive(operand(), 'number'))
  return isNumber ? primitiveValue('number') : UNKNOWN_VALUE
}

export function binaryResult(operator: string, operands: () => readonly Value[]): Value {
  if (COMPARISONS.includes(operator)) return primitiveValue('boolean')
  const sides = operands()
  if (operator === '+' && sides.some(side => isPrimitive(side, 'string'))) return primitiveValue('string')
  // Only `+` takes anything but two of a kind.
  const numbers = sides.filter(side => isPrimitive(side, 'number')).length
  return numbers >= (operator === '+' ? 2 : 1) ? primitiveValue('number') : UNKNOWN_VALUE
}

export function logicalResult(operator: '&&' | '||' | '??', left: Value, right: Value): Value {
  const isBoolean = (side: Value) => alternativesOf(side).every(each => isPrimitive(each, 'boolean'))
  if (isBoolean(left) && isBoolean(right)) return primitiveValue('boolean')
  if (operator === '&&') return UNKNOWN_VALUE
  const first = present(left)
  const isAbsorbed = first.is === 'type' && first.type.kind === 'primitive'
  return union([first, isAbsorbed ? widened(right) : right])
}
