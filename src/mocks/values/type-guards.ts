/** The answer of a method that is declared as `isOk(): this is Ok`. */
import { declarationOf } from '../../inject/keys/anatomy.js'
import { keyId } from '../../inject/keys/key-id.js'
import { isClassKind, type Type } from '../../metadata/model.js'
import { type Layout, layoutOf, type Slot } from '../layout/layout.js'
import { alternativesOf, isPrimitive, isVague, knownShape } from '../layout/type-facts.js'
import { argumentsOf, wholeOf } from './stand-ins.js'

/** Whether a mock certainly has a type. In doubt it has not, so that the code never reads a member that is missing. */
export function isOfType(mock: Layout, type: Type): boolean {
  return alternativesOf(type).some(arm => isOfArm(mock, arm))
}

function isOfArm(mock: Layout, arm: Type): boolean {
  if (arm.kind === 'this') return true
  if (arm.kind === 'object' && arm.parts) return arm.parts.every(part => isOfType(mock, part))
  const [own, wanted] = [wholeOf(mock.type), wholeOf(arm)]
  const declaration = declarationOf(wanted)
  if (declaration && declaration.id === declarationOf(own)?.id) {
    // `this is Ok<T, never>` only drops a type argument, but `this is Page<true>` says more than `Page<boolean>` does.
    return argumentsOf(wanted).every(
      (each, index) => isPrimitive(each, 'never') || covers(each, argumentsOf(own)[index]),
    )
  }
  // Two classes may differ only in private members, which a mock does not know.
  return !isClassKind(declaration) && hasMembersOf(mock, layoutOf(arm))
}

function hasMembersOf(mock: Layout, wanted: Layout): boolean {
  const required = [...wanted.members].filter(([, slot]) => !slot.isOptional)
  return (
    required.length > 0 &&
    required.every(([key, slot]) => {
      const own = mock.members.get(key)
      return !!own && !own.isOptional && covers(givenBy(slot), givenBy(own))
    })
  )
}

/** The type of a data member, or of a method's result. */
function givenBy(slot: Slot): Type | undefined {
  return slot.isMethod ? knownShape(slot.type)?.call : slot.declaredType
}

function covers(wanted: Type | undefined, own: Type | undefined): boolean {
  return !!wanted && !!own && (isVague(wanted) || keyId(wanted) === keyId(own))
}
