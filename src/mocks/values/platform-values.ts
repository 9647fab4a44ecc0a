/** The platform's classes whose instances are data. A mock of such a class would fail wherever the platform reads it. */
import type { Member, Type } from '../../metadata/model.js'

export interface PlatformValue {
  /** The value, as a report shows it. */
  readonly text: string
  make(): object
}

const TYPED_ARRAY = /^(Big)?(Int|Uint|Float)\d+(Clamped)?Array$/

const VALUES = new Map<string, PlatformValue>([
  ['Date', { text: '1970-01-01T00:00:00.000Z', make: () => new Date(0) }],
  ['RegExp', { text: '/(?:)/', make: () => /(?:)/ }],
  ['ArrayBuffer', { text: 'an empty ArrayBuffer', make: () => new ArrayBuffer(0) }],
  ['DataView', { text: 'an empty DataView', make: () => new DataView(new ArrayBuffer(0)) }],
  ['Buffer', { text: 'an empty Buffer', make: () => Reflect.get(globalThis, 'Buffer').alloc(0) }],
])

/** A sample is all data, so it also has a real instance of these. A mock keeps them stubbable. */
const VALUES_OF_SAMPLES = new Map<string, () => object>([
  ['Error', () => new Error()],
  ['URL', () => new URL('about:blank')],
])

const isOfDate = ({ name }: Member) => name === 'setUTCFullYear'

/** The emptiest instance of a type such as `Date`. */
export function platformValueOf(type: Type): PlatformValue | undefined {
  // Of a branded or `Readonly` date, the checker keeps only the members.
  if (type.kind === 'object') return type.shape.members.some(isOfDate) ? VALUES.get('Date') : undefined
  if (type.kind !== 'declared') return undefined
  const name = platformNameOf(type)
  if (TYPED_ARRAY.test(name)) return { text: `an empty ${name}`, make: () => new (Reflect.get(globalThis, name))() }
  const meant = type.resolved ?? type.declaration.aliased
  return VALUES.get(name) ?? (meant && platformValueOf(meant))
}

export function platformSampleOf(type: Type): object | undefined {
  return platformValueOf(type)?.make() ?? VALUES_OF_SAMPLES.get(platformNameOf(type))?.()
}

function platformNameOf(type: Type): string {
  return type.kind === 'declared' && type.declaration.origin === 'platform' ? type.declaration.name : ''
}
