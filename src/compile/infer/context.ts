/** What the parts of the evaluator share. */
import type { Node } from 'oxc-parser'
import type { Type } from '../../metadata/model.js'
import { substitute } from '../../metadata/substitute.js'
import { partsOf } from '../types/basics.js'
import { typeOf } from './to-type.js'
import { type Context, type Frame, UNKNOWN_VALUE, type Value } from './values.js'

export interface Evaluating {
  evaluate(expression: Node, context: Context): Value
  annotated(annotation: Node, context: Context): Value
}

export function topFrame(): Frame {
  return { variables: new Map(), typeArguments: new Map(), self: () => UNKNOWN_VALUE }
}

export function frameIn(
  parent: Frame,
  typeArguments: readonly (readonly [string, () => Value])[],
  self = parent.self,
): Frame {
  return { parent, variables: new Map(), typeArguments: new Map([...parent.typeArguments, ...typeArguments]), self }
}

/** A finite type with the frame's type arguments filled in. Only those that it names are worked out. */
export function filled(type: Type, { typeArguments }: Frame): Type {
  if (typeArguments.size === 0) return type
  const args = new Map<string, Type>()
  const visit = (part: Type): void => {
    const argument = part.kind === 'parameter' && !args.has(part.name) && typeArguments.get(part.name)
    if (argument) args.set(part.name, typeOf(argument(), 1))
    partsOf(part).forEach(visit)
  }
  visit(type)
  return substitute(type, args)
}
