import type { ClassReader, PointHints } from '../inject/class-reader.js'
import type { AnyClass } from '../metadata/model.js'
import { hasMethods, NO_HOOKS, nearestMetadata, ownMetadata, ownParameterCount, perClass } from './reflection.js'

type Name = string | symbol

/** Version 6 keeps a list of tags for each parameter and field. */
const TAGGED_PARAMETERS = 'inversify:tagged'
const TAGGED_FIELDS = 'inversify:tagged_props'
const INJECTABLE_6 = 'inversify:paramtypes'
const RESERVED_TAGS = new Set<PropertyKey>(['inject', 'multi_inject', 'name', 'named', 'optional', 'unmanaged'])

type Tags = readonly { readonly key: PropertyKey; readonly value: unknown }[]
type Tagged = Readonly<Record<Name, Tags>>

/** Version 7 and later keep one record for each class. */
const CLASS_RECORD = '@inversifyjs/core/classMetadataReflectKey'
const INJECTABLE = '@inversifyjs/core/classIsInjectableFlagReflectKey'
const Kind = { many: 0, one: 1, unmanaged: 2 } as const

interface Element {
  readonly kind: number
  readonly value?: unknown
  readonly name?: unknown
  readonly optional?: boolean
  readonly tags?: ReadonlyMap<PropertyKey, unknown>
  readonly isFromTypescriptParamType?: boolean
}

type Phase = 'postConstruct' | 'preDestroy'

interface ClassRecord {
  readonly constructorArguments: readonly (Element | undefined)[]
  readonly properties: ReadonlyMap<Name, Element>
  readonly lifecycle: Partial<Record<`${Phase}MethodNames`, ReadonlySet<Name>> & Record<`${Phase}MethodName`, Name>>
}

export const inversify: ClassReader = {
  parameters(owner, metadata) {
    const record = ownMetadata<ClassRecord>(CLASS_RECORD, owner)
    if (record?.constructorArguments.length) return record.constructorArguments.map(each => each && elementHints(each))
    // In version 6, an `@injectable()` class with no tagged parameters of its own inherits the tags of its parent.
    const count = ownParameterCount(owner, metadata)
    const inherits = count !== undefined && ownMetadata(INJECTABLE_6, owner) !== undefined
    const tagged = (inherits ? nearestMetadata : ownMetadata)<Tagged>(TAGGED_PARAMETERS, owner)
    if (!tagged) return undefined
    const hints: PointHints[] = []
    for (const [position, tags] of Object.entries(tagged)) hints[Number(position)] = tagHints(tags)
    return hints.slice(0, count)
  },

  fields(owner) {
    const fields = new Map<Name, PointHints>()
    const tagged = ownMetadata<Tagged>(TAGGED_FIELDS, owner) ?? {}
    for (const name of Reflect.ownKeys(tagged)) fields.set(name, tagHints(tagged[name] ?? []))
    for (const [name, element] of ownMetadata<ClassRecord>(CLASS_RECORD, owner)?.properties ?? []) {
      if (element.kind !== Kind.unmanaged) fields.set(name, elementHints(element))
    }
    return fields
  },

  isService: value => (ownMetadata(INJECTABLE, value) ?? ownMetadata(INJECTABLE_6, value)) !== undefined,

  foreignModule(value) {
    if (hasMethods(value, 'bind', 'isBound', 'get')) return 'an Inversify container'
    const canLoad = hasMethods(value, 'registry') || hasMethods(value, 'load')
    return canLoad && 'id' in value ? 'an Inversify module' : undefined
  },

  startHooks: perClass(value => hooksOf(value, 'postConstruct', 'post_construct'), NO_HOOKS),
  stopHooks: perClass(value => hooksOf(value, 'preDestroy', 'pre_destroy'), NO_HOOKS),
}

function tagHints(tags: Tags): PointHints {
  const all = new Map(tags.map(({ key, value }) => [key, value]))
  if (all.has('unmanaged')) return { unmanaged: true }
  const many = all.has('multi_inject')
  return {
    ...((many || all.has('inject')) && { token: unwrapped(all.get(many ? 'multi_inject' : 'inject')), many }),
    name: nameOf(
      all.get('named'),
      [...all].filter(([key]) => !RESERVED_TAGS.has(key)),
    ),
    optional: all.has('optional'),
  }
}

function elementHints({ kind, value, name, optional, tags, isFromTypescriptParamType }: Element): PointHints {
  if (kind === Kind.unmanaged) return { unmanaged: true }
  const hasToken = (kind === Kind.one || kind === Kind.many) && !isFromTypescriptParamType
  return {
    ...(hasToken && { token: unwrapped(value), many: kind === Kind.many }),
    name: nameOf(name, [...(tags ?? [])]),
    optional,
  }
}

/** Follows a `LazyServiceIdentifier`. */
function unwrapped(token: unknown): unknown {
  return hasMethods(token, 'unwrap') ? token.unwrap() : token
}

/** `@named('main')` is the name `main`, and `@tagged('zone', 'eu')` the name `zone=eu`. */
function nameOf(name: unknown, tags: readonly (readonly [PropertyKey, unknown])[]): string | undefined {
  const spelledTags = tags.map(([key, value]) => `${spelled(key)}=${spelled(value)}`).sort()
  const parts = name === undefined ? spelledTags : [spelled(name), ...spelledTags]
  return parts.length > 0 ? parts.join(',') : undefined
}

function spelled(value: unknown): string {
  if (typeof value === 'symbol') return value.description ?? ''
  if (typeof value === 'function') return value.name
  return typeof value === 'object' ? JSON.stringify(value) : String(value)
}

function hooksOf(value: AnyClass, phase: Phase, keyOfVersion6: string): readonly Name[] {
  // From version 7, a subclass has its parent's hooks only if `@injectFromBase` has copied them.
  const lifecycle = ownMetadata<ClassRecord>(CLASS_RECORD, value)?.lifecycle
  const several = lifecycle?.[`${phase}MethodNames`]
  if (several?.size) return [...several]
  const one = lifecycle?.[`${phase}MethodName`] ?? nearestMetadata<{ value: Name }>(keyOfVersion6, value)?.value
  return one === undefined ? NO_HOOKS : [one]
}
