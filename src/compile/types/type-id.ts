import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { addsNothing } from '../../metadata/substitute.js'
import { partsOf } from './basics.js'
import type { ThisType } from './declared.js'

const ids = new WeakMap<object, string>()
let count = 0

/** Equal for two types only if they are the same. It reads no members, so two object types may differ in it all the same. */
export function idOf(type: Type): string {
  const id = ids.get(type) ?? describe(type)
  // A type made of its like again and again would have an id that doubles each time.
  ids.set(type, id.length > 500 ? `#${++count}` : id)
  return ids.get(type) as string
}

function describe(type: Type): string {
  switch (type.kind) {
    case 'primitive':
    case 'parameter':
    case 'builtin':
      return `${type.kind} ${type.name}`
    case 'literal':
      return JSON.stringify(type.value)
    case 'declared':
      return `${numberOf(type.declaration)}<${type.args.map(idOf)}>`
    case 'this':
      return `this(${[(type as ThisType).of ?? []].flat().map(idOf)})`
    case 'object':
      return type.parts ? `&(${type.parts.map(idOf)})` : addsNothing(type) ? '{}' : `#${++count}`
    case 'union':
    case 'tuple':
    case 'array':
    case 'set':
    case 'map':
    case 'promise':
      return `${type.kind}(${partsOf(type).map(idOf)})`
    case 'unreadable':
      return `?(${(type.conditional ?? []).map(idOf)})`
    default:
      return `#${++count}`
  }
}

function numberOf(declaration: object): string {
  return remembered(ids, declaration, () => `#${++count}`)
}
