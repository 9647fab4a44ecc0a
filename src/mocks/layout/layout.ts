/**
 * A `Layout` is what all the mocks of one type have in common, and a `Slot` is one member of it. Each is worked out
 * once.
 */

import { withName } from '../../inject/keys/anatomy.js'
import { keyId } from '../../inject/keys/key-id.js'
import { type AnyClass, isClassKind, type Member, type Shape, type Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { classMetadata } from '../../metadata/read.js'
import { remembered } from '../../metadata/remembered.js'
import { propertiesOf } from '../identity.js'
import { observableKey } from '../protocols/observable.js'
import { type Recipe, recipeFor, UNDEFINED } from '../values/made-up.js'
import { platformValueOf } from '../values/platform-values.js'
import { armFor, objectArmsOf } from './arms.js'
import {
  alternativesOf,
  type DataMember,
  dataMembers,
  globalNameOf,
  hasMethods,
  isFunctionType,
  isPrimitive,
  isServiceLike,
  isVague,
  knownShape,
  leadsToMethods,
  presentPart,
  requiredObjects,
  UNKNOWN,
} from './type-facts.js'

export class Layout {
  #members: Map<string | symbol, Slot> | undefined
  #collaborators: ReadonlyMap<string | symbol, DataMember> | undefined
  #hasNoMethods: boolean | undefined
  #spreadMembers: ReadonlySet<string | symbol> | undefined
  #entry: Slot | undefined

  constructor(
    readonly type: Type,
    readonly shape: Shape,
    readonly isClass: boolean,
    /** Nothing is known of the type, so its mock serves as an object and as a function. */
    readonly isUnknown = false,
  ) {}

  get isCallable(): boolean {
    return this.shape.call !== undefined || this.shape.construct !== undefined
  }

  get isOpen(): boolean {
    return this.shape.open
  }

  get members(): ReadonlyMap<string | symbol, Slot> {
    if (this.#members) return this.#members
    this.#members = new Map(this.shape.members.map(member => [propertyKeyOf(member.name), new Slot(member)]))
    if (this.isObservable) this.#members.set(observableKey(), INTEROP)
    if (this.#members.has('writable') && this.isWritableStream) this.#members.set('writable', IS_WRITABLE)
    return this.#members
  }

  /** A member under one of the project's symbols is found by that symbol's description. */
  slotOf(key: string | symbol): Slot | undefined {
    return (
      this.members.get(key) ?? (typeof key === 'symbol' ? this.members.get(`@@(${key.description ?? ''})`) : undefined)
    )
  }

  /** For a dictionary of services, such as `Record<string, Handler>`, the slot of every key. */
  get entry(): Slot | undefined {
    const { index } = this.shape
    if (index && alternativesOf(index).some(isServiceLike))
      this.#entry ??= new Slot({ name: '', type: index, optional: false })
    return this.#entry
  }

  /**
   * Whether a key that the type does not declare is absent, as in a dictionary of data. A whole dependency of type
   * `Record<string, any>` is not a dictionary, because it may be a service that has no types.
   */
  isDictionary(isMember: boolean): boolean {
    const { index, members } = this.shape
    if (!index || this.entry) return false
    const mayBeMethod = isVague(index) && !isPrimitive(index, 'unknown')
    return !mayBeMethod || (this.hasNoMethods && (isMember || members.length > 0))
  }

  get isObservable(): boolean {
    return this.members.has('subscribe') && this.members.has('pipe')
  }

  /** Whether the type is a Node.js writable stream, or has the same methods as one. */
  get isWritableStream(): boolean {
    const write = this.members.get('write')
    const result = write?.isMethod && knownShape(write.type)?.call
    return !!result && isPrimitive(result, 'boolean') && this.members.has('end') && this.members.has('once')
  }

  /** The members that the harness may supply. */
  get collaborators(): ReadonlyMap<string | symbol, DataMember> {
    this.#collaborators ??= new Map(dataMembers(this.#asType).map(each => [each.name, each]))
    return this.#collaborators
  }

  /**
   * Whether the type has no required method. Options and other data have none, though they may have optional callbacks.
   */
  get hasNoMethods(): boolean {
    this.#hasNoMethods ??=
      !this.isCallable && this.shape.members.every(each => each.optional || !isFunctionType(each.type))
    return this.#hasNoMethods
  }

  get hasNoData(): boolean {
    return this.shape.members.every(each => isFunctionType(each.type))
  }

  /**
   * The object members that `{ ...mock }` copies. Code passes a bag of dependencies on by spreading it, so the services
   * in the bag must survive that. The set is empty for a type that holds no service.
   */
  get spreadMembers(): ReadonlySet<string | symbol> {
    if (this.#spreadMembers) return this.#spreadMembers
    // In a service such as `{ close(): void; users: { find(): User } }`, `users` is a group of methods, not a
    // dependency.
    const isDependency = ({ type }: { type: Type }) =>
      type.kind !== 'object' || ((this.hasNoMethods || !!type.picked || !hasMethods(type)) && leadsToMethods(type))
    const held = leadsToMethods(this.#asType) ? requiredObjects(this.shape).filter(isDependency) : []
    this.#spreadMembers = new Set(held.map(({ name }) => name))
    return this.#spreadMembers
  }

  get isSpreadable(): boolean {
    return this.spreadMembers.size > 0
  }

  /**
   * The key that a test asks for to get a collaborator: the member's type, with the member's name if several members
   * have that type.
   */
  keyOf(name: string | symbol): Type | undefined {
    const member = this.collaborators.get(name)
    if (!member) return undefined
    const id = keyId(member.type)
    const isShared = [...this.collaborators.values()].some(other => other !== member && keyId(other.type) === id)
    return isShared ? withName(member.name, member.type) : member.type
  }

  get #asType(): Type {
    return { kind: 'object', shape: this.shape, text: '' }
  }
}

export class Slot {
  #recipe: Recipe | undefined

  constructor(private readonly member: Member) {}

  get isMethod(): boolean {
    return isFunctionType(this.member.type)
  }

  get isOptional(): boolean {
    return this.member.optional
  }

  get declaredType(): Type {
    return this.member.type
  }

  /** The declared type without null and undefined. For any other union, unknown. */
  get type(): Type {
    return this.isMethod ? this.member.type : (presentPart(this.member.type)?.type ?? UNKNOWN)
  }

  get recipe(): Recipe {
    this.#recipe ??= this.member.optional ? UNDEFINED : recipeFor(this.member.type, 'member')
    return this.#recipe
  }
}

function propertyKeyOf(name: string): string | symbol {
  if (!name.startsWith('@@') || name.startsWith('@@(')) return name
  if (name === '@@observable') return observableKey()
  const symbol: unknown = Reflect.get(Symbol, name.slice(2))
  // Some sandboxes lack `Symbol.dispose` and `Symbol.asyncDispose`. Node registers its own symbols for those under
  // these names.
  return typeof symbol === 'symbol' ? symbol : Symbol.for(`nodejs.${name.slice(2)}`)
}

const INTEROP = new Slot({
  name: '@@observable',
  type: { kind: 'function', returns: { kind: 'this' }, text: 'Function' },
  optional: false,
})

/** Node.js takes a stream whose `writable` is false for one that has ended. */
const IS_WRITABLE = new Slot({ name: 'writable', type: { kind: 'literal', value: true }, optional: false })

const OPEN_OBJECT: Shape = { members: [], open: true }
const OPEN_FUNCTION: Shape = { members: [], call: UNKNOWN, open: true }

/** The layout of a member of an open mock, which may be an object or a function. */
export const OPEN = new Layout(UNKNOWN, OPEN_FUNCTION, false, true)

const layouts = new WeakMap<Type | AnyClass, Layout>()
const names = new WeakMap<Type, string>()

/** The layout of a type. If the type's members are unknown, they are taken from the class `value`. */
export function layoutOf(type: Type, value?: AnyClass): Layout {
  const layout = remembered(layouts, type, () => layoutOfType(type))
  if (!value || value === Function || !layout.isOpen || layout.members.size > 0) return layout
  return remembered(layouts, value, () => layoutOfClass(value))
}

/** For a union of several types, the arm that its mock is: the first object type that fits the stubs. */
export function mockedArmOf(written: Type, stubs: object = {}): Type | undefined {
  const type = (written.kind === 'value' && written.declared) || written
  if (presentPart(type)) return undefined
  return armFor(
    objectArmsOf(type).filter(arm => !platformValueOf(arm)),
    stubs,
  )
}

function layoutOfType(written: Type): Layout {
  if (written.kind === 'value' && written.declared) return layoutOfType(written.declared)
  const type = presentPart(written)?.type ?? mockedArmOf(written) ?? written
  const declaration = type.kind === 'declared' ? type.declaration : undefined
  const isClass = isClassKind(declaration)
  const shape = knownShape(type)
  if (shape) return new Layout(type, shape, isClass)
  const isPlatformObject = declaration?.origin === 'platform' && declaration.kind === 'interface'
  return (isClass || isPlatformObject || type.kind === 'builtin') && globalNameOf(type) !== 'Function'
    ? new Layout(type, OPEN_OBJECT, isClass)
    : new Layout(type, OPEN_FUNCTION, false, true)
}

function layoutOfClass(value: AnyClass): Layout {
  return new Layout({ kind: 'value', value }, classMetadata(value)?.declaration.shape ?? shapeOfPrototype(value), true)
}

/** The members that a class's prototype shows. The shape is open, because a prototype does not show the fields. */
function shapeOfPrototype(value: AnyClass): Shape {
  const members: Member[] = []
  for (const [key, descriptor] of propertiesOf(value.prototype ?? {})) {
    const name = typeof key === 'string' ? key : /^(?:Symbol|nodejs)\.(\w+)$/.exec(key.description ?? '')?.[1]
    if (name === undefined || name === 'toStringTag' || name === 'toPrimitive') continue
    const isAsync = descriptor.value?.[Symbol.toStringTag] === 'AsyncFunction'
    const returns: Type = isAsync ? { kind: 'promise', of: UNKNOWN } : UNKNOWN
    const type: Type = typeof descriptor.value === 'function' ? { kind: 'function', returns, text: name } : UNKNOWN
    members.push({ name: name === key ? name : `@@${name}`, type, optional: false })
  }
  return { members, open: true }
}

export function nameOf(type: Type): string {
  return remembered(names, type, () => {
    const isTyped = type.kind === 'value' && type.declared && !isPrimitive(type.declared, 'any', 'unknown', 'object')
    const shown = (isTyped && type.declared) || type
    return shown.kind === 'value' && typeof shown.value === 'string' ? shown.value : printType(shown)
  })
}
