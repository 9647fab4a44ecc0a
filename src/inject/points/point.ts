import type { AnyClass, Parameter, Shape, Type } from '../../metadata/model.js'
import type { Fault } from '../errors.js'
import { isMarker, normalise, splitOptional, withoutName } from '../keys/anatomy.js'
import { keyId } from '../keys/key-id.js'
import { typeOf } from '../keys/keys.js'

/** One place that receives something: a parameter, a field, or a member of an inline object. */
export interface Point {
  /** What it asks for, normalised. */
  readonly type: Type
  /** A `link` leads from a binding to its class or source. */
  readonly kind: 'parameter' | 'field' | 'member' | 'request' | 'link'
  readonly name?: string | undefined
  readonly position?: number
  /** A variable that `inject()` fills. It is planned as a test's parameter is, and only messages tell the two apart. */
  readonly isVariable?: boolean
  readonly consumer?: AnyClass | undefined
  readonly at?: string | undefined
  readonly optional?: boolean
  /** Its framework injects it although its type allows none. */
  readonly required?: boolean
  readonly hasDefault?: boolean
  readonly rest?: boolean
  /** A framework's forward reference. */
  readonly forward?: boolean
  /** For what a `Factory` makes: how many arguments its caller supplies. */
  readonly callerArguments?: number | undefined
  /** It takes the object without its decorators and interceptors, as a test's `Mocked` or `Spied` does. */
  readonly undecorated?: boolean
  /** Its decorators' arguments, by which `Named` can pick it. */
  readonly labels?: readonly string[]
  /** Another member of its object has the same type. */
  readonly hasSiblings?: boolean
  /** Its name was made up to tell it from a sibling of the same type. */
  readonly toldApart?: boolean
  /** Its bare type means a sibling, or could mean several. */
  readonly onlyByName?: boolean
  /** Why it cannot be injected, unless a `for` binding supplies it. */
  readonly fault?: ((described: string) => Pick<Fault, 'code' | 'problem' | 'fix'>) | undefined
}

export const NO_TYPE: Type = { kind: 'unreadable', text: 'no type', reason: 'it has no annotation' }

const requests = new WeakMap<object, readonly [Point]>()

/** What `get` asks for. The same list for the same key, so that what plans work out about it is kept. */
export function requestFor(key: unknown, user: string): readonly [Point] {
  const known = requests.get(key as object)
  if (known) return known
  const points = [{ type: normalise(typeOf(key, user)), kind: 'request' }] as const
  if (Object(key) === key) requests.set(key as object, points)
  return points
}

/** A parameter as the compile step read it. `type` is its type with any type arguments filled in. */
export function typedPoint(parameter: Parameter, type: Type | undefined, position: number): Point {
  if (type) return parameterPoint(parameter, normalise(type), position, undefined)
  const fault = (described: string) => ({
    code: 'missing-annotation',
    problem: `${described} has no type annotation`,
    fix: `Write its type: ${parameter.name ?? '{ … }'}: MyType`,
  })
  return parameterPoint(parameter, NO_TYPE, position, fault)
}

/** With all the members that its copies will have: adding one to a copy makes that object slow and large. */
export function parameterPoint(
  parameter: Partial<Parameter>,
  type: Type,
  position: number,
  fault: Point['fault'],
): Point {
  const { name, at, optional, hasDefault, rest } = parameter
  return { type, kind: 'parameter', name, position, consumer: undefined, at, optional, hasDefault, rest, fault }
}

/** The members of an object type that `whole` receives. */
export function memberPoints(shape: Pick<Shape, 'members'>, { consumer, at }: Pick<Point, 'consumer' | 'at'>): Point[] {
  const ids = shape.members.map(({ type }) => keyId(splitOptional(type).present))
  return shape.members.map(({ name, type, optional }, index) => {
    const hasSiblings = ids.indexOf(ids[index] as string) !== ids.lastIndexOf(ids[index] as string)
    return { type: normalise(type), kind: 'member', name, optional, consumer, at, hasSiblings }
  })
}

/** An explicit key that remembers the declared type of the parameter that it keys. */
export function withDeclared(explicit: Type, written: Type | undefined): Type {
  if (!written) return explicit
  const declared = splitOptional(normalise(written)).present
  if (explicit.kind === 'union') return { ...explicit, of: explicit.of.map(each => withDeclared(each, declared)) }
  if (explicit.kind === 'array' || explicit.kind === 'map') {
    return declared.kind === explicit.kind ? { ...explicit, of: withDeclared(explicit.of, declared.of) } : explicit
  }
  if (isMarker(explicit, 'Named')) {
    return { ...explicit, args: explicit.args.map((each, index) => (index ? withDeclared(each, declared) : each)) }
  }
  if (isMarker(explicit, 'Provider', 'AsyncProvider') && isMarker(declared, 'Provider', 'AsyncProvider')) {
    return { ...explicit, args: explicit.args.map((each, index) => withDeclared(each, declared.args[index])) }
  }
  if (explicit.kind !== 'value') return explicit
  const bare = withoutName(declared)
  if (bare.kind === 'declared' && typeof explicit.value === 'function') {
    const isSameClass = bare.declaration.value?.() === explicit.value || bare.declaration.id === keyId(explicit)
    const { value } = explicit
    if (isSameClass) return { ...bare, declaration: { ...bare.declaration, value: () => value } }
  }
  return { ...explicit, declared: bare }
}

/** `parameter "ttl"`, `parameter 2`, `field "clock"`. */
export function printPoint({ kind, name, position, isVariable }: Point): string {
  if (isVariable) return `variable ${JSON.stringify(name)}`
  return name === undefined ? `${kind} ${(position ?? 0) + 1}` : `${kind} ${JSON.stringify(name)}`
}
