/**
 * Cuts a type down to what is written out for it. Types as they are read may have no end, and hold much that a mock
 * never looks at. An outline is finite, and needs no evaluating at run time.
 */
import type { Conditional, Declaration, DeclaredType, Member, Shape, Type } from '../../metadata/model.js'
import { mapOverloads, mapShape } from '../../metadata/shapes.js'
import { decided, intersectionOf, isPrimitiveNamed } from '../../metadata/substitute.js'
import { isPlain, primitive, UNKNOWN, unionOf, unreadable } from './basics.js'
import { isSame } from './common-type.js'
import type { Declared, DerivedType, ThisType } from './declared.js'
import { armsOf, evaluatedAlias, genericMembersOf, hasMethods, isCallable, meaningOf, membersOf } from './meaning.js'
import { fixedElements } from './operators.js'

/**
 * - `sampled`: all of it, with every alias evaluated.
 * - `key`: whatever tells it from other keys, and what a mock of it needs.
 * - `name`: only what tells it from other keys.
 * - `member`: what a mock needs to make up a data member. For a package's members, which are too many to keep whole.
 * - `result`: what a mock needs to make up a result.
 */
export type Detail = 'sampled' | 'key' | 'name' | 'member' | 'result'

const MOST_TYPES = 4000
const DEEPEST = 24
/** Aliases evaluated within aliases. */
const DEEPEST_ALIAS = 4
/** A larger alias of plain data is left to be an open mock. */
const LARGEST_DATA = 300
/** A larger union, such as that of all the inputs of a client, is not searched for something to mock. */
const MOST_ARMS = 8
const FEW_ARMS = 3

/** Plain data, of which a mock makes nothing. */
const DATA = primitive('object')

const OPEN: Type = { kind: 'object', shape: { members: [], open: true }, text: '{ … }' }

export function outlineOf(type: Type, detail: Detail): Type {
  return new Outliner().outline(type, detail)
}

export function outlineOfShape(shape: Shape, detail: Detail): Shape {
  return outlineMembers(shape, detail, outlineOf)
}

function outlineMembers(shape: Shape, detail: Detail, outline: typeof outlineOf): Shape {
  const member = ({ name, optional, type }: Member): Member => {
    const isAbsent = optional && detail === 'member' && !isCallable(type) && !isNamedService(type)
    return { name, optional, type: isAbsent ? UNKNOWN : outline(type, detail) }
  }
  const rest = mapShape(
    { ...shape, members: [] },
    type => outline(type, detail),
    type => outline(type, 'result'),
  )
  return { ...rest, members: shape.members.map(member) }
}

/** A member of such a type is absent only until a test names the type. */
function isNamedService(type: Type): boolean {
  return type.kind === 'declared' && type.args.length === 0 && hasMethods(type)
}

/** A made-up collection is empty, so the type of its elements is only kept where that costs nothing. */
function elementOf(type: Type): Type {
  return type.kind === 'primitive' || type.kind === 'parameter' ? type : UNKNOWN
}

class Outliner {
  #size = 0
  #most = MOST_TYPES
  #depth = 0
  readonly #aliases: Declaration[] = []

  readonly outline = (type: Type, detail: Detail): Type => {
    const isLossy = detail === 'member' || detail === 'result'
    if (++this.#size > this.#most || this.#depth >= DEEPEST) {
      return isLossy ? UNKNOWN : unreadable('a type', 'it is too large')
    }
    this.#depth++
    const outlined = isLossy ? this.#forMock(type, detail) : this.#forKey(type, detail)
    this.#depth--
    return outlined
  }

  #forKey(type: Type, detail: Detail): Type {
    if (type.kind === 'declared') {
      const resolved =
        detail === 'name' ? undefined : this.#evaluating(type, meant => this.#meaning(type, meant, detail))
      const args = type.args.map(each => (resolved ? this.outline(each, 'name') : this.#argumentOfKey(each, detail)))
      return { kind: 'declared', declaration: type.declaration, args, resolved, written: type.written }
    }
    if (type.kind !== 'object') return this.#inside(type, detail)
    // An intersection with a union has no one list of members.
    const arms = type.parts && detail === 'sampled' ? armsOf(type) : []
    if (arms.length > 1) return this.outline(unionOf(arms), detail)
    const picked = type.picked && this.outline(type.picked, detail)
    return { kind: 'object', shape: this.#shape(type.shape, detail), text: type.text, picked }
  }

  #meaning({ declaration }: DeclaredType, meant: Type, detail: Detail): Type {
    const isService = hasMethods(meant)
    if (meant.kind === 'object' && meant.parts && isService && detail !== 'sampled') {
      return this.#parts(
        meant.parts,
        meant.text,
        detail === 'key' && declaration.origin === 'package' ? 'member' : detail,
      )
    }
    if (detail === 'sampled' || isService) return this.outline(meant, detail)
    const [size, most] = [this.#size, this.#most]
    this.#most = Math.min(most, size + LARGEST_DATA)
    const outlined = this.outline(meant, detail)
    const isWhole = this.#size <= this.#most
    this.#most = most
    return isWhole ? outlined : detail === 'result' ? DATA : OPEN
  }

  /** A generic type's argument is mostly what its methods give, so plain data need not be spelled out. */
  #argumentOfKey(type: Type, detail: Detail): Type {
    if (detail !== 'key' || type.kind !== 'declared' || !evaluatedAlias(type)) return this.outline(type, detail)
    const resolved = this.#evaluating(type, meant => this.outline(meant, 'result'))
    return { ...(this.outline(type, 'name') as DeclaredType), resolved }
  }

  #forMock(type: Type, detail: Detail): Type {
    switch (type.kind) {
      case 'declared':
        return this.#named(type, detail)
      case 'object': {
        if (type.parts?.some(part => part.kind === 'parameter')) return this.#parts(type.parts, '', 'member')
        const isService = hasMethods(type)
        // A dictionary is kept, as it may be the argument for a type's data member.
        const isDictionary = !type.parts && type.shape.index && type.shape.members.length === 0
        if (!isService && !isDictionary && detail === 'result') return DATA
        if (type.parts) return this.#parts(type.parts, '', 'member')
        // A mock of the whole serves for a part of it.
        const whole = isService ? (type as DerivedType).of : undefined
        if (whole) return this.outline(whole, detail)
        return { kind: 'object', shape: this.#shape(type.shape, 'member'), text: '{ … }' }
      }
      case 'array':
      case 'set':
        return { kind: type.kind, of: elementOf(type.of) }
      case 'map':
        return { kind: 'map', key: elementOf(type.key), of: elementOf(type.of) }
      case 'union':
        return this.#alternatives(type, detail)
      case 'function':
        return this.#inside({ ...type, text: '' }, detail)
      case 'unreadable':
        return type.conditional ? this.#inside(type, detail) : detail === 'result' ? UNKNOWN : unreadable('unknown', '')
      default:
        return this.#inside(type, detail)
    }
  }

  /** The emptiest alternative is the one that is made up, so the others need not be evaluated. */
  #alternatives(type: Extract<Type, { kind: 'union' | 'tuple' }>, detail: Detail): Type {
    if (type.of.length <= FEW_ARMS && isPlain(type)) return type
    const empty = type.of.filter(each => isPrimitiveNamed(each, 'undefined', 'null'))
    const [present, ...others] = type.of.filter(each => !empty.includes(each))
    const isKey = detail === 'member' && present && others.length === 0 && isNamedService(present)
    if (empty.length > 0) return unionOf([isKey ? present : DATA, ...empty])
    const arms = armsOf(type)
    const kept = arms.filter((arm, index) =>
      arm.kind === 'literal' ? index === 0 || !arm.value : isPlain(arm) || arms.length <= MOST_ARMS,
    )
    const outlined = kept.map(each => this.outline(each, detail))
    const distinct = outlined.filter((each, index) => outlined.findIndex(other => isSame(each, other)) === index)
    return distinct.length > 0 ? unionOf(distinct) : DATA
  }

  /** A type keeps its name where a test may ask for a mock by that name. */
  #named(type: DeclaredType, detail: Detail): Type {
    const { declaration } = type
    const isOwn = declaration.origin === 'project'
    const resolved = this.#evaluating(type, meant => this.#meaning(type, meant, detail))
    if (resolved) {
      const keepsName =
        declaration.origin === 'platform'
          ? resolved.kind === 'declared'
          : resolved.kind === 'object' || (isOwn && resolved.kind === 'function')
      if (!keepsName || (!isOwn && detail === 'member' && !hasMethods(resolved))) return resolved
    } else if (declaration.origin === 'package') {
      const meant = meaningOf(type)
      if (meant !== type && !genericMembersOf(meant))
        return this.#within(declaration, () => this.outline(meant, detail)) ?? UNKNOWN
      if (detail === 'result' && genericMembersOf(meant) && !hasMethods(meant)) return DATA
    }
    // Inside another type, `this` would be taken for that type's own.
    const args = type.args.map(each =>
      this.outline(each.kind === 'this' ? ((each as ThisType).of ?? UNKNOWN) : each, resolved ? 'result' : detail),
    )
    return { kind: 'declared', declaration, args, resolved, written: type.written }
  }

  /** Where an alias leads back to itself, its declaration is written out, and the arguments are filled in at run time. */
  #evaluating(type: DeclaredType, outline: (meant: Type) => Type | undefined): Type | undefined {
    return this.#within(type.declaration, () => {
      let meant = evaluatedAlias(type)
      if (!meant || (meant.kind === 'declared' && (meant.declaration as Declared).isResult)) return undefined
      for (let count = 0; count < DEEPEST; count++) meant = evaluatedAlias(meant) ?? meant
      return outline(meant)
    })
  }

  #within(alias: Declaration, outline: () => Type | undefined): Type | undefined {
    if (this.#aliases.length >= DEEPEST_ALIAS || this.#aliases.includes(alias)) return undefined
    this.#aliases.push(alias)
    const outlined = outline()
    this.#aliases.pop()
    return outlined
  }

  /** An intersection is written as its parts, which a library's types share. */
  #parts(parts: readonly Type[], text: string, detail: Detail): Type {
    const outlined = parts.map((part): Type => {
      const own = (part.kind === 'this' && (part as ThisType).of) || part
      const meant = evaluatedAlias(own) ? meaningOf(own) : own
      if (meant.kind === 'promise')
        return { kind: 'object', shape: this.#shape(membersOf(meant) as Shape, detail), text: '' }
      return this.outline(meant, detail)
    })
    return intersectionOf(outlined, text || '{ … }')
  }

  #shape(shape: Shape, detail: Detail): Shape {
    // Nested object types weigh more than other types, so that one which contains itself ends soon.
    this.#depth += 2
    const outlined = outlineMembers(shape, detail, this.outline)
    this.#depth -= 2
    return outlined
  }

  #inside(type: Type, detail: Detail): Type {
    const outline = (each: Type) => this.outline(each, detail)
    const result = (each: Type) => this.outline(each, 'result')
    // A callback reads its argument, so even plain data has to be there.
    const argument = (each: Type) => this.outline(each, hasMethods(each) ? 'result' : 'member')
    switch (type.kind) {
      case 'marker':
        return { ...type, args: type.args.map(each => this.outline(each, detail === 'name' ? detail : 'key')) }
      case 'union':
        return isPlain(type) ? type : { ...type, of: type.of.map(outline) }
      case 'tuple': {
        const isKey = detail === 'key' || detail === 'name'
        return { ...type, of: (isKey ? type.of : fixedElements(type.of)).map(outline) }
      }
      case 'array':
      case 'set':
      case 'promise':
        return { ...type, of: outline(type.of) }
      case 'map':
        return { ...type, key: outline(type.key), of: outline(type.of) }
      case 'function':
        return {
          kind: 'function',
          returns: result(type.returns),
          text: type.text,
          overloads: mapOverloads(type.overloads, result, argument),
        }
      case 'unreadable':
        return type.conditional ? decided(type.conditional.map(outline) as unknown as Conditional) : type
      default:
        return type
    }
  }
}
