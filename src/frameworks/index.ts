import type { ClassReader, PointHints } from '../inject/class-reader.js'
import { inversify } from './inversify.js'
import { nest } from './nest.js'
import { emittedClass, emittedParameters, ownMetadata } from './reflection.js'
import { tsyringe } from './tsyringe.js'

const READERS = [nest, inversify, tsyringe]

/** Reads the decorators of NestJS, Inversify and tsyringe, without loading any of them. */
export const frameworks: ClassReader = {
  parameters(owner, metadata) {
    const emitted = emittedParameters(owner)?.map(type => ({ emittedType: emittedClass(type) }))
    const lists = [emitted, ...READERS.map(reader => reader.parameters(owner, metadata))].filter(list => !!list)
    if (lists.length === 0) return undefined
    const length = Math.max(...lists.map(list => list.length))
    return Array.from({ length }, (_, position) => Object.assign({}, ...lists.map(list => list[position])))
  },

  fields(owner, metadata) {
    const fields = new Map<string | symbol, PointHints>()
    for (const reader of READERS) {
      for (const [name, hints] of reader.fields(owner, metadata)) {
        fields.set(name, { emittedType: emittedClass(ownMetadata('design:type', owner.prototype, name)), ...hints })
      }
    }
    return fields
  },

  isService: value => READERS.some(reader => reader.isService(value)),
  foreignModule: value => READERS.map(reader => reader.foreignModule(value)).find(kind => kind !== undefined),
  ownHookNames: {
    start: READERS.flatMap(reader => reader.ownHookNames?.start ?? []),
    stop: READERS.flatMap(reader => reader.ownHookNames?.stop ?? []),
  },
  startHooks: object => joined(nest.startHooks(object), inversify.startHooks(object)),
  stopHooks: object => joined(joined(nest.stopHooks(object), inversify.stopHooks(object)), tsyringe.stopHooks(object)),
}

function joined<T>(first: readonly T[], second: readonly T[]): readonly T[] {
  if (second.length === 0) return first
  return first.length === 0 ? second : [...first, ...second]
}
