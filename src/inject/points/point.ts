import type { AnyClass, Parameter, Shape, Type } from '../../metadata/model.js'
import type { Fault } from '../errors.js'
import { isMarker, normalise, splitOptional, withoutName } from '../keys/anatomy.js'
import { keyId } from '../keys/key-id.js'
import { typeOf } from '../keys/keys.js'

/** One place that receives something: a parameter, a field, or a member of an inline object. */
export interface Point {
  /** The type that the point asks for, as `normalise` spells it. */
  readonly type: Type
  /**
   * A `request` is a key that is passed to `get()`. A `link` leads from a binding to its class, or from a bridge to its
   * source.
   */
  readonly kind: 'parameter' | 'field' | 'member' | 'request' | 'link'
  readonly name?: string | undefined
  readonly position?: number
  /** A variable that `inject()` fills. It is planned as a test's parameter is, and only messages tell the two apart. */
  readonly isVariable?: boolean
  readonly consumer?: AnyClass | undefined
  readonly at?: string | undefined
  readonly optional?: boolean
  /** True if the class's framework injects the point although it is written as optional. */
  readonly required?: boolean
  readonly hasDefault?: boolean
  readonly rest?: boolean
  /** True for a framework's forward reference, such as Nest's `forwardRef`, which may close a cycle. */
  readonly forward?: boolean
  /** For the `T` of a `Factory<T, Args>`: how many of its constructor's arguments the caller supplies. */
  readonly callerArguments?: number | undefined
  /**
   * True if the point takes the object without its decorators and interceptors, as a test's `Mocked` or `Spied` does.
   */
  readonly undecorated?: boolean
  /** The arguments of the parameter's decorators. `Named<'main', T>` picks the parameter that has `@Db('main')`. */
  readonly labels?: readonly string[]
  /** True for a member of a bag if another member has the same type. */
  readonly hasSiblings?: boolean
  /** True if injig itself wrapped the type in `Named`, to tell the point from a sibling of the same type. */
  readonly toldApart?: boolean
  /**
   * True if only `Named` or a token reaches the point, because its bare type means a sibling, or could mean several.
   */
  readonly onlyByName?: boolean
  /** Why the point cannot be injected, such as a missing annotation. A `for` binding can still supply it. */
  readonly fault?: ((described: string) => Pick<Fault, 'code' | 'problem' | 'fix'>) | undefined
}

export const NO_TYPE: Type = { kind: 'unreadable', text: 'no type', reason: 'it has no annotation' }

const requests = new WeakMap<object, readonly [Point]>()

/**
 * The point that `get(key)` asks for. One key always gives the same list, because plans cache their work by that list.
 */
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

/**
 * Makes the point of a parameter. It has every field from the start, even undefined ones, because V8 makes an object
 * slower and larger when a field is added to a copy.
 */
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

/**
 * Adds a parameter's declared type to its explicit key, so that `@Inject('mail') queue: Queue` also answers to `Queue`.
 */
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

/** A point in words, such as `parameter "ttl"`, `parameter 2` or `field "clock"`. */
export function printPoint({ kind, name, position, isVariable }: Point): string {
  if (isVariable) return `variable ${JSON.stringify(name)}`
  return name === undefined ? `${kind} ${(position ?? 0) + 1}` : `${kind} ${JSON.stringify(name)}`
}
