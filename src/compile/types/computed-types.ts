/** Conditional and mapped types. */
import type { Node, TSConditionalType, TSMappedType } from 'oxc-parser'
import type { Member, Type } from '../../metadata/model.js'
import { decided, isPrimitiveNamed } from '../../metadata/substitute.js'
import type { Scope } from '../source/scope.js'
import { pathOf, unwrap } from '../source/syntax.js'
import { isAssignable, type Verdict } from './assignability.js'
import { EMPTY, isPlain, isUnknown, lazyMember, primitive, UNKNOWN, unionOf } from './basics.js'
import { commonType, isSame } from './common-type.js'
import { armsOf, hasMethods, meaningOf, membersOf } from './meaning.js'
import type { Reader } from './reader.js'

/** Recursive types may branch without end, so one question evaluates no more of these, nor any deeper. */
const MOST_STEPS = 600
const DEEPEST = 16

export class ComputedTypes {
  #steps = 0
  #depth = 0

  constructor(private readonly reader: Reader) {}

  read(node: TSConditionalType | TSMappedType, scope: Scope): Type | undefined {
    if (this.#depth === 0) this.#steps = 0
    if (this.#depth >= DEEPEST || ++this.#steps > MOST_STEPS) return undefined
    this.#depth++
    const type = node.type === 'TSMappedType' ? this.#mapped(node, scope) : this.#distributed(node, scope)
    this.#depth--
    return type
  }

  /** A type parameter before `extends` is tested one alternative at a time. */
  #distributed(node: TSConditionalType, scope: Scope): Type | undefined {
    const name = nameIn(node.checkType)
    const argument = name === undefined ? undefined : scope.lookup(name, 'type')?.argument
    if (name === undefined || !argument) return this.#conditional(node, scope)
    const arms = armsOf(argument).flatMap((arm): Type[] =>
      isPrimitiveNamed(arm, 'boolean') && unwrap(node.extendsType).type === 'TSLiteralType'
        ? [false, true].map(value => ({ kind: 'literal', value }))
        : [arm],
    )
    if (arms.length === 1) return this.#conditional(node, scope)
    const results = arms.map(arm => this.#conditional(node, scope.with(node, [[name, arm]])))
    if (!results.every(each => each !== undefined)) return undefined
    return unionOf(results.filter((each, index) => results.findIndex(other => isSame(each, other)) === index))
  }

  #conditional(node: TSConditionalType, scope: Scope): Type | undefined {
    const { reader } = this
    const { start, end } = node.extendsType
    const names = scope.file.text.slice(start, end).matchAll(/\binfer\s+([\w$]+)/g)
    const inferred = new Map<string, Type>()
    const compared = comparedForIdentity(node)
    const [subject, target] = (compared ?? [node.checkType, node.extendsType]).map(each =>
      reader.read(each, scope),
    ) as [Type, Type]
    const verdict = compared ? areIdentical(subject, target) : isAssignable(subject, target, inferred)
    // In `{ select: infer S } | { include: infer I }`, the one that did not match has no members.
    for (const [, name = ''] of names) inferred.set(name, inferred.get(name) ?? (verdict ? EMPTY : UNKNOWN))
    const whenTrue = () => reader.read(node.trueType, inferred.size > 0 ? scope.with(node, inferred) : scope)
    const whenFalse = () => reader.read(node.falseType, scope)
    if (verdict !== undefined) return verdict ? whenTrue() : whenFalse()

    const branches = [whenTrue(), whenFalse()] as const
    const agreed = commonType(branches)
    if (!isUnknown(agreed) || isSame(...branches)) return agreed
    const options = unionOf(armsOf(target))
    if (subject.kind === 'parameter' && isPlain(options) && !isPrimitiveNamed(options, 'object')) {
      return decided([subject, options, ...branches])
    }
    // A branch that is an error, or says nothing, does not speak against the other; but one literal is as likely as another.
    const [only, ...others] = branches.filter(each => armsOf(each).some(arm => !isUnknown(meaningOf(arm))))
    if (only && others.length === 0) return meaningOf(only).kind === 'literal' ? undefined : only
    // Libraries put an object with a message in the place of what may not be used.
    const [usable, ...rivals] = branches.filter(each => hasMethods(membersOf(each)?.index ?? each))
    return rivals.length === 0 && branches.every(each => membersOf(each)) ? usable : undefined
  }

  #mapped(node: TSMappedType, scope: Scope): Type | undefined {
    const { reader } = this
    const constraint = unwrap(node.constraint)
    const isOverKeys = constraint.type === 'TSTypeOperator' && constraint.operator === 'keyof'
    const source = isOverKeys ? meaningOf(reader.read(constraint.typeAnnotation, scope)) : undefined
    const at = (written: Node | null, key: Type) =>
      written ? reader.read(written, scope.with(node, [[node.key.name, key]])) : UNKNOWN
    if (source && isPlain(source) && !isUnknown(source)) return source
    if (source?.kind === 'array') return { kind: 'array', of: at(node.typeAnnotation, primitive('number')) }
    if (source?.kind === 'tuple') {
      return { kind: 'tuple', of: source.of.map((_, value) => at(node.typeAnnotation, { kind: 'literal', value })) }
    }
    // A global such as `Date` comes through `DeepReadonly` and its like much as it was.
    if (source?.kind === 'declared' && source.declaration.kind === 'class' && !membersOf(source)) return source

    const shape = source && membersOf(source)
    const keys: Type[] = shape
      ? [
          ...shape.members.map(({ name }): Type => ({ kind: 'literal', value: name })),
          ...(shape.index ? [primitive('string')] : []),
        ]
      : armsOf(reader.read(constraint, scope))
    const members: Member[] = []
    let index: Type | undefined
    let open = shape?.open ?? false
    for (const [position, key] of keys.entries()) {
      for (const name of armsOf(node.nameType ? at(node.nameType, key) : key)) {
        if (name.kind === 'literal') {
          const optional = node.optional ? node.optional !== '-' : !!shape?.members[position]?.optional
          members.push(lazyMember(String(name.value), optional, () => at(node.typeAnnotation, key)))
        } else if (!isPrimitiveNamed(name, 'symbol')) {
          const isDictionary = isPrimitiveNamed(name, 'string', 'number')
          // Where the keys are unknown, only a service that is named outright is worth the evaluating.
          const isNamed = node.typeAnnotation?.type === 'TSTypeReference'
          const value = isDictionary || isNamed ? at(node.typeAnnotation, isPlain(key) ? key : UNKNOWN) : UNKNOWN
          if (isDictionary || hasMethods(value)) index = value
          open = true
        }
      }
    }
    if (open && !index && members.length === 0) return undefined
    return { kind: 'object', shape: { members, index, open }, text: scope.file.excerpt(node) }
  }
}

function nameIn(written: Node): string | undefined {
  const node = unwrap(written)
  const path = node.type === 'TSTypeReference' && !node.typeArguments ? pathOf(node.typeName) : undefined
  return path?.length === 1 ? path[0] : undefined
}

/** `A` and `B` of the idiom `(<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2`. */
function comparedForIdentity({ checkType, extendsType }: TSConditionalType): Node[] | undefined {
  const compared = [checkType, extendsType].map(unwrap).flatMap(node => {
    const result = node.type === 'TSFunctionType' ? unwrap(node.returnType.typeAnnotation) : undefined
    return result?.type === 'TSConditionalType' ? [result.extendsType] : []
  })
  return compared.length === 2 ? compared : undefined
}

function areIdentical(written: Type, otherWritten: Type): Verdict {
  const [one, other] = [meaningOf(written), meaningOf(otherWritten)]
  if ([one, other].some(each => each.kind === 'unreadable' || each.kind === 'parameter')) return undefined
  if (isUnknown(one) || isUnknown(other)) return isSame(one, other)
  const forth = isAssignable(one, other, new Map())
  return forth && isAssignable(other, one, new Map())
}
