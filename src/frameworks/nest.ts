import type { ClassReader, PointHints } from '../inject/class-reader.js'
import type { AnyClass, ClassMetadata, Parameter } from '../metadata/model.js'
import { classMetadata } from '../metadata/read.js'
import {
  emittedParameters,
  hasMethods,
  isPlaceholder,
  NO_HOOKS,
  nearestMetadata,
  ownMetadata,
  ownParameterCount,
} from './reflection.js'

const PARAMETER_TOKENS = 'self:paramtypes'
const OPTIONAL_PARAMETERS = 'optional:paramtypes'
const FIELD_TOKENS = 'self:properties_metadata'
const OPTIONAL_FIELDS = 'optional:properties_metadata'
const CLIENT_FIELD = 'microservices:is_client_instance'
const WATERMARKS = ['__injectable__', '__controller__', '__catch__', 'websockets:is_gateway', 'graphql:resolver_name']
const MODULE_KEYS = ['imports', 'providers', 'controllers', 'exports']

const START_HOOKS = ['onModuleInit', 'onApplicationBootstrap']
const STOP_HOOKS = ['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown']

type ParameterTokens = readonly { readonly index: number; readonly param: unknown }[]
type FieldTokens = readonly { readonly key: string | symbol; readonly type: unknown }[]
type Hooks = Partial<Record<string, unknown>>

export const nest: ClassReader = {
  ownHookNames: { start: START_HOOKS, stop: STOP_HOOKS },

  parameters(owner, metadata) {
    const tokens = parameterTokens(owner, metadata)
    const optional = ownMetadata<readonly number[]>(OPTIONAL_PARAMETERS, owner) ?? []
    if (tokens.length === 0 && optional.length === 0) return undefined
    const hints: PointHints[] = []
    for (const { index, param } of tokens) hints[index] = tokenHints(param, metadata?.parameters?.[index])
    for (const index of optional) hints[index] = { ...hints[index], optional: true }
    return hints
  },

  fields(owner, metadata) {
    // Nest copies a parent's entries into its child's list.
    const inherited = nearestMetadata<FieldTokens>(FIELD_TOKENS, Object.getPrototypeOf(owner)) ?? []
    const optional = nearestMetadata<readonly (string | symbol)[]>(OPTIONAL_FIELDS, owner) ?? []
    const fields = new Map<string | symbol, PointHints>()
    for (const entry of ownMetadata<FieldTokens>(FIELD_TOKENS, owner) ?? []) {
      if (inherited.includes(entry)) continue
      const written = metadata?.fields.find(field => field.name === entry.key)
      fields.set(entry.key, { ...tokenHints(entry.type, written), optional: optional.includes(entry.key) })
    }
    for (const name of ownClientFields(owner)) fields.set(name, { hasDefault: true })
    return fields
  },

  isService,

  foreignModule(value) {
    if (hasMethods(value, 'get', 'resolve', 'select')) return 'a NestJS application'
    const isDynamic = typeof value === 'object' && value !== null && typeof Reflect.get(value, 'module') === 'function'
    const isStatic = typeof value === 'function' && isModuleClass(value as AnyClass)
    return isDynamic || isStatic ? 'a NestJS module' : undefined
  },

  startHooks(object: Hooks) {
    return object.onModuleInit || object.onApplicationBootstrap ? methodsAmong(START_HOOKS, object) : NO_HOOKS
  },

  stopHooks(object: Hooks) {
    const hasAny = object.onModuleDestroy || object.beforeApplicationShutdown || object.onApplicationShutdown
    return hasAny ? methodsAmong(STOP_HOOKS, object) : NO_HOOKS
  },
}

/** The fields that a class itself marks with `@Client()`. That decorator sets each one to null on the prototype. */
export function ownClientFields({ prototype }: AnyClass): string[] {
  return Object.keys(prototype ?? {}).filter(name => ownMetadata(CLIENT_FIELD, prototype, name))
}

function isService(value: AnyClass): boolean {
  return WATERMARKS.some(key => ownMetadata(key, value) !== undefined)
}

/**
 * Whether a class is a Nest module. An empty `@Module({})` leaves no metadata, so the compile step's record is checked
 * too.
 */
function isModuleClass(value: AnyClass): boolean {
  if (MODULE_KEYS.some(key => ownMetadata(key, value) !== undefined)) return true
  return classMetadata(value)?.decorators.some(use => use.name === 'Module' && use.from === '@nestjs/common') ?? false
}

/**
 * The tokens of a constructor's parameters. Of two entries for one position, the later wins. As in Nest, a service
 * keeps its parent's token at any position where it gives none of its own.
 */
function parameterTokens(owner: AnyClass, metadata: ClassMetadata | undefined): ParameterTokens {
  const count = ownParameterCount(owner, metadata)
  const own = ownMetadata<ParameterTokens>(PARAMETER_TOKENS, owner)
  const inherits = count !== undefined && isService(owner)
  const injected = own ?? (inherits ? nearestMetadata<ParameterTokens>(PARAMETER_TOKENS, owner) : undefined) ?? []
  const hasList = metadata?.decorators.some(use => use.name === 'Dependencies' && use.from === '@nestjs/common')
  const listed = hasList ? (emittedParameters(owner) ?? []).map((param, index) => ({ index, param })) : []
  return [...listed, ...injected].filter(({ index }) => count === undefined || index < count)
}

function tokenHints(token: unknown, written: Parameter | undefined): PointHints {
  // For `@Inject()` with no argument, Nest records the emitted type. The declared type is more exact, so that stays the
  // key.
  const isBare = written?.decorators.some(use => use.name === 'Inject' && use.args.length === 0)
  if (isBare) return {}
  // If an import cycle leaves a token undefined, Nest records the emitted type instead, such as `Object` or `Function`.
  // Such a class is a real token only if the decorator names it.
  const isStandIn = isPlaceholder(token) && !written?.decorators.some(use => use.args.includes(token.name))
  if (isStandIn) return { token: undefined }
  return hasMethods(token, 'forwardRef') ? { token: token.forwardRef(), forward: true } : { token }
}

function methodsAmong(names: readonly string[], object: Hooks): readonly string[] {
  return names.filter(name => typeof object[name] === 'function')
}
