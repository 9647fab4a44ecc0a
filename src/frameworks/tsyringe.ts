import type { ClassReader, PointHints } from '../inject/class-reader.js'
import type { AnyClass } from '../metadata/model.js'
import { classMetadata } from '../metadata/read.js'
import { hasMethods, NO_HOOKS, ownMetadata, perClass } from './reflection.js'

const PARAMETER_TOKENS = 'injectionTokens'
const CLASS_DECORATORS = new Set(['injectable', 'singleton', 'scoped', 'autoInjectable'])
const DISPOSE = ['dispose']

interface Descriptor {
  readonly token: unknown
  readonly multiple?: boolean
  readonly isOptional?: boolean
  readonly transform?: unknown
}

const isOwnObject = perClass(value => {
  for (let each = value; typeof each === 'function'; each = Object.getPrototypeOf(each)) {
    if (isService(each)) return true
  }
  return false
}, false)

export const tsyringe: ClassReader = {
  ownHookNames: { start: [], stop: DISPOSE },

  parameters(owner) {
    const entries = ownMetadata<Record<string, unknown>>(PARAMETER_TOKENS, owner)
    if (!entries) return undefined
    const hints: PointHints[] = []
    for (const [position, entry] of Object.entries(entries)) {
      // Before 4.9, `@inject` recorded the token itself.
      const isDescriptor = typeof entry === 'object' && entry !== null && 'token' in entry
      hints[Number(position)] = descriptorHints(isDescriptor ? entry : { token: entry })
    }
    return hints
  },

  fields: () => new Map(),
  isService,
  foreignModule: value => (hasMethods(value, 'register', 'isRegistered') ? 'a tsyringe container' : undefined),
  startHooks: () => NO_HOOKS,

  stopHooks(object: { dispose?: unknown }) {
    const { dispose } = object
    return typeof dispose === 'function' && dispose.length === 0 && isOwnObject(object) ? DISPOSE : NO_HOOKS
  },
}

/**
 * Whether a class is tsyringe's. A bare `@injectable()` leaves no readable metadata, so the compile step's record is
 * checked too.
 */
function isService(value: AnyClass): boolean {
  if (ownMetadata(PARAMETER_TOKENS, value)) return true
  return (
    classMetadata(value)?.decorators.some(use => use.from === 'tsyringe' && CLASS_DECORATORS.has(use.name)) ?? false
  )
}

function descriptorHints({ token, multiple, isOptional, transform }: Descriptor): PointHints {
  // With a transform, the parameter takes the transform's result and not the token's object. So its declared type is
  // its key.
  if (transform) return {}
  const isDelayed = hasMethods(token, 'wrap', 'createProxy')
  return { token: isDelayed ? token.wrap() : token, forward: isDelayed, many: multiple, optional: isOptional }
}
