import { type AnyClass, isClassKind, type Parameter, type Token, type Type } from '../../metadata/model.js'
import { substitute } from '../../metadata/substitute.js'
import type { ClassReader, PointHints } from '../class-reader.js'
import { declarationOf, isMarker, normalise, splitOptional, withName, withoutName } from '../keys/anatomy.js'
import { keyId } from '../keys/key-id.js'
import { isKeyLike, notAKey, typeOf } from '../keys/keys.js'
import { setupHint } from '../setup-hint.js'
import type { SourceParameter } from './constructor-source.js'
import { unlisted } from './function-points.js'
import { type Ancestor, constructorOf, lineageOf } from './lineage.js'
import { NO_TYPE, type Point, parameterPoint, typedPoint, withDeclared } from './point.js'
import { injectArgumentOf, withSource } from './token-source.js'

export interface ClassPoints {
  readonly parameters: readonly Point[]
  readonly fields: ReadonlyMap<string | symbol, Point>
  readonly hasHiddenConstructor: boolean
}

/** Everything that a class receives, from its types, its static lists and its decorators. */
export function classPoints(value: AnyClass, type: Type | undefined, reader: ClassReader): ClassPoints {
  const lineage = lineageOf(value, type)
  const found = constructorOf(lineage)
  const reach = found ? lineage.slice(0, lineage.indexOf(found.owner) + 1) : lineage
  const listed = reach.map(({ value }) => ownStatic(value, 'inject')).find(Array.isArray)
  const hints = found && reader.parameters(found.owner.value, found.owner.metadata)

  const isManaged = reach.some(each => reader.isService(each.value))
  const isOwnList = found && listed === ownStatic(found.owner.value, 'inject')
  const parameters: Point[] = []
  for (let position = 0; position < Math.max(found?.parameters.length ?? 0, listed?.length ?? 0); position++) {
    const point = writtenPoint(found?.parameters[position], found?.owner, position, listed !== undefined)
    const isListed = listed && position < listed.length
    const keyed = isListed ? keyedBy(listed[position], point) : hinted(point, hints?.[position], isManaged)
    const written = found?.owner.metadata?.parameters?.[position]
    const source = isListed ? (isOwnList ? written?.listedAs : undefined) : injectArgumentOf(written)
    parameters.push({ ...keyed, type: withSource(keyed.type, source), consumer: value })
  }
  const access = found?.owner.metadata?.constructorAccess
  return {
    parameters: parameters.length > 1 ? tellApart(parameters) : parameters,
    fields: fieldPoints(lineage, reader),
    hasHiddenConstructor: access === 'private' || (access === 'protected' && found?.owner.value === value),
  }
}

function ownStatic(value: AnyClass, name: string): unknown {
  return Object.hasOwn(value, name) ? Reflect.get(value, name) : undefined
}

function writtenPoint(
  parameter: Parameter | SourceParameter | undefined,
  owner: Ancestor | undefined,
  position: number,
  hasList: boolean,
): Point {
  if (parameter && owner && 'decorators' in parameter) {
    const point = typedPoint(parameter, parameter.type && substitute(parameter.type, owner.args), position)
    return parameter.decorators.length > 0 ? { ...point, labels: parameter.decorators.flatMap(use => use.args) } : point
  }
  const uncompiled = (described: string) => ({
    code: 'missing-metadata',
    problem: `the type of ${described} is unknown: the compile step has not seen class ${owner?.value.name}`,
    fix: `${setupHint()}\nOr give the class \`static inject = [ … ] as const\`, or bind it with toFactory(…).`,
  })
  return parameterPoint(parameter ?? {}, NO_TYPE, position, hasList ? unlisted : uncompiled)
}

/** A point whose key comes from `static inject` or a framework's decorator. It remembers its declared type as well. */
function keyedBy(key: unknown, point: Point, many = false): Point {
  if (key === null || key === undefined) {
    return { ...point, optional: false, hasDefault: false, fault: described => notAKey(key, described) }
  }
  const single: Type = isKeyLike(key) ? typeOf(key, 'inject') : { kind: 'value', value: key as Token }
  const explicit: Type = many ? { kind: 'array', of: single } : normalise(single)
  const written = point.fault ? undefined : point.type
  const absent = written && splitOptional(written).absent
  const type = withDeclared(explicit, written)
  const isWrapped = absent && !splitOptional(type).absent
  return {
    ...point,
    type: isWrapped ? { kind: 'union', of: [type, { kind: 'primitive', name: absent }] } : type,
    rest: point.rest && type.kind === 'array',
    fault: undefined,
  }
}

/**
 * A point with what its framework's decorators say. `isManaged` is true if the class has a decorator like
 * `@Injectable()`.
 */
function hinted(written: Point, given: PointHints | undefined, isManaged: boolean): Point {
  if (!given && !isManaged) return written
  const hints = given ?? {}
  if (hints.unmanaged) return { ...written, optional: true }
  let point = written
  if ('token' in hints) point = keyedBy(hints.token, written, hints.many)
  else if (written.fault && hints.emittedType) point = keyedBy(hints.emittedType, written)
  // A framework ignores `?` and injects whatever it has a key for: a token, or a class that the compiler emitted as the
  // parameter's type. For `Foo | undefined` no class is emitted, so that parameter stays optional.
  const hasKey = 'token' in hints || (isManaged && isClassKind(declarationOf(point.type)))
  return {
    ...point,
    required: hints.many || (hasKey && !hints.optional),
    type: hints.name === undefined ? point.type : withName(hints.name, point.type),
    optional: point.optional || hints.optional,
    hasDefault: point.hasDefault || hints.hasDefault,
    forward: hints.forward,
  }
}

/**
 * Keeps apart parameters of one type that a token or a decorator's argument distinguishes. `@Db('main') a: Pool` and
 * `@Db('replica') b: Pool` become `Named<'main', Pool>` and `Named<'replica', Pool>`.
 */
function tellApart(points: readonly Point[]): readonly Point[] {
  if (!points.some(point => point.labels?.length || tokenOf(point))) return points
  const ids = points.map(point => (point.fault ? undefined : keyId(splitOptional(point.type).present)))
  return points.map((point, index) => {
    const declared = tokenOf(point)?.declared
    if (declared) return ids.includes(keyId(declared)) ? { ...point, onlyByName: true } : point
    const label = point.labels?.join(', ')
    if (!label || point.fault || tokenOf(point)) return point
    const ofSameType = points.filter((_, other) => ids[other] === ids[index])
    if (ofSameType.every(other => other.labels?.join(', ') === label)) return point
    const onlyByName = ofSameType.some(other => !other.labels?.length)
    return { ...point, type: withName(label, point.type), toldApart: true, onlyByName }
  })
}

function tokenOf(point: Point) {
  const bare = withoutName(splitOptional(point.type).present)
  return bare.kind === 'value' ? bare : undefined
}

function fieldPoints(lineage: readonly Ancestor[], reader: ClassReader): Map<string | symbol, Point> {
  const fields = new Map<string | symbol, Point>()
  const consumer = lineage[0]?.value
  for (const owner of lineage.toReversed()) {
    const written = (name: string | symbol): Point => {
      const field = owner.metadata?.fields.find(each => each.name === name)
      const point = writtenPoint(field, owner, 0, false)
      return { ...point, kind: 'field', name: String(name), position: undefined, consumer }
    }
    for (const { name, type } of owner.metadata?.fields ?? []) {
      const isMarked = type && isMarker(splitOptional(type).present, 'Injected', 'Config', 'ConfigGroup')
      if (isMarked) fields.set(name, written(name))
    }
    for (const [name, hints] of reader.fields(owner.value, owner.metadata)) {
      const point = hinted(written(name), hints, true)
      const source = injectArgumentOf(owner.metadata?.fields.find(each => each.name === name))
      fields.set(name, { ...point, type: withSource(point.type, source) })
    }
    for (const [name, key] of Object.entries(ownStatic(owner.value, 'injectFields') ?? {})) {
      fields.set(name, keyedBy(key, written(name)))
    }
  }
  return fields
}
