/** Decides the `extends` of a conditional type, where what was read is enough to tell. */

import { isClassKind, type Member, type Shape, type Type } from '../../metadata/model.js'
import { fitsPrimitive, isPrimitiveNamed } from '../../metadata/substitute.js'
import { isPlain, isUnknown, primitive } from './basics.js'
import { armsOf, awaitedOf, meaningOf, membersOf } from './meaning.js'

/** Undefined where it cannot be told. */
export type Verdict = boolean | undefined

/** `infer U` is read as a type parameter whose name has this before it. */
export const INFER = 'infer '

const DEEPEST = 6

/** Adds what each `infer` in the target stands for to `inferred`. */
export function isAssignable(source: Type, target: Type, inferred: Map<string, Type>, depth = 0): Verdict {
  if (target.kind === 'parameter' && target.name.startsWith(INFER)) {
    inferred.set(target.name.slice(INFER.length), source)
    return true
  }
  if (isPrimitiveNamed(meaningOf(target), 'any', 'unknown')) return true
  if (depth > DEEPEST) return undefined
  const relate: Relate = (one, other) => isAssignable(one, other, inferred, depth + 1)
  // `infer` takes only what the other alternatives leave, as in `infer U | null`.
  const options = armsOf(target).toSorted((one, other) => +(one.kind === 'parameter') - +(other.kind === 'parameter'))
  return every(armsOf(source), arm =>
    some(options, option =>
      option.kind === 'parameter' && option.name.startsWith(INFER)
        ? relate(arm, option)
        : relateArms(meaningOf(arm), meaningOf(option), relate),
    ),
  )
}

type Relate = (source: Type, target: Type) => Verdict

function relateArms(source: Type, target: Type, relate: Relate): Verdict {
  if (isPrimitiveNamed(target, 'any', 'unknown')) return true
  if (isUnknown(source) || isUnknown(target) || isOpaqueAlias(source)) return undefined
  if (isPrimitiveNamed(target, 'object')) return !isPlain(source) || isPrimitiveNamed(source, 'object')
  if (isPrimitiveNamed(source, 'boolean') && target.kind === 'literal' && typeof target.value === 'boolean') {
    return undefined
  }
  if (isPlain(target)) {
    return fitsPrimitive(source, target) || (isPrimitiveNamed(source, 'undefined') && isPrimitiveNamed(target, 'void'))
  }
  if (isPrimitiveNamed(source, 'undefined', 'null', 'void')) return false
  switch (target.kind) {
    case 'array':
      if (source.kind === 'tuple') return every(source.of, each => relate(each, target.of))
      return source.kind === 'array' ? relate(source.of, target.of) : isClosed(source) ? false : undefined
    case 'tuple':
      if (source.kind !== 'tuple') return isClosed(source) ? false : undefined
      return source.of.length === target.of.length ? pairwise(source.of, target.of, relate) : undefined
    case 'set':
    case 'map':
      return source.kind === target.kind ? relate(source.of, target.of) : false
  }
  if (source.kind === 'declared' && target.kind === 'declared' && source.declaration === target.declaration) {
    return pairwise(source.args, target.args, relate)
  }
  const wanted = membersOf(target)
  const shape = membersOf(source)
  if (!wanted) {
    if (target.kind === 'declared' && target.declaration.id === 'global#Function')
      return !!(shape?.call ?? shape?.construct)
    return isClosed(source) && !isOpaqueAlias(target) ? false : undefined
  }
  const awaited = awaitedOf(target)
  const given = awaited && awaitedOf(source)
  if (awaited && given) return relate(given, awaited)
  if (shape) return relateShapes(shape, wanted, relate)
  // A primitive, a list or a global such as `Date`, whose members are not read.
  if (wanted.call || wanted.construct || wanted.index || awaited) return false
  const required = wanted.members.filter(member => !member.optional)
  return required.length === 0 ? true : required.some(({ name }) => /^(length|size|@@)/.test(name)) ? undefined : false
}

function relateShapes(shape: Shape, wanted: Shape, relate: Relate): Verdict {
  const missing = shape.open && !shape.index ? undefined : false
  const { index } = wanted
  // A type with only optional members takes no type that has none of them.
  const isWeak = wanted.members.length > 0 && !index && wanted.members.every(member => member.optional)
  const shares = ({ name }: Member) => wanted.members.some(member => member.name === name)
  if (isWeak && shape.members.length > 0 && !shape.members.some(shares)) return missing
  const checks: (() => Verdict)[] = [
    ...(['call', 'construct'] as const).map(key => () => {
      const [given, result] = [shape[key], wanted[key]]
      return !result || (given ? isPrimitiveNamed(result, 'void') || relate(given, result) : missing)
    }),
    ...wanted.members.map(member => () => {
      const given = shape.members.find(({ name }) => name === member.name)
      if (!given) return member.optional || missing
      return given.optional && !member.optional ? false : relate(given.type, member.type)
    }),
    () =>
      !index ||
      every([...shape.members, { type: shape.index ?? primitive('never') }], ({ type }) => relate(type, index)),
  ]
  return every(checks, check => check())
}

/** Whether all that a type is made of was read, so that it is surely no kind of list or global class. */
function isClosed(type: Type): boolean {
  const shape = membersOf(type)
  return shape ? !shape.open || !!shape.index : !isOpaqueAlias(type)
}

function isOpaqueAlias(type: Type): boolean {
  return type.kind === 'declared' && !isClassKind(type.declaration) && !membersOf(type)
}

function pairwise(sources: readonly Type[], targets: readonly Type[], relate: Relate): Verdict {
  return every([...sources.entries()], ([index, source]) => !targets[index] || relate(source, targets[index]))
}

function every<T>(items: readonly T[], test: (item: T) => Verdict): Verdict {
  let verdict: Verdict = true
  for (const item of items) {
    const each = test(item)
    if (each === false) return false
    verdict &&= each
  }
  return verdict
}

function some<T>(items: readonly T[], test: (item: T) => Verdict): Verdict {
  const not = (verdict: Verdict) => (verdict === undefined ? undefined : !verdict)
  return not(every(items, item => not(test(item))))
}
