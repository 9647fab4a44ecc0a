/** Plain data of a type, with every required member filled. */

import { InjigError } from '../../inject/errors.js'
import { keyId } from '../../inject/keys/key-id.js'
import { keyOfCall } from '../../inject/keys/keys.js'
import { isClassKind, type Shape, type Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { takeCallMetadata } from '../../metadata/read.js'
import { isMock, isPlainObject } from '../identity.js'
import { admits, armFor, objectArmsOf } from '../layout/arms.js'
import { layoutOf } from '../layout/layout.js'
import {
  alternativesOf,
  globalNameOf,
  hasMethods,
  isForeign,
  isFunctionType,
  isPrimitive,
  knownShape,
  UNKNOWN,
} from '../layout/type-facts.js'
import { MockKit, specOf } from '../mock-kit.js'
import type { Doubles } from '../spies/doubles.js'
import { emptiestOf, recipeFor } from './made-up.js'
import { platformSampleOf } from './platform-values.js'

/** Stops at a type that grows for ever, such as `interface Chain<T> { next: Chain<T[]> }`. */
const DEEPEST = 40

/** The public `sample`. */
export function freeSample(doubles: Doubles, args: unknown[]): unknown {
  const type = keyOfCall('sample', [], takeCallMetadata(args))
  const name = printType(type)
  if (!alternativesOf(type).every(isReadable)) {
    const fix = 'Sample a type that spells its members out, or write the value by hand.'
    throw cannotSample(name, 'the compile step cannot list its members', fix)
  }
  const kit = new MockKit(doubles, { strict: false })
  return new Sampler(kit).fill(type, args[0], name)
}

class Sampler {
  /** The objects being filled, outermost first. */
  readonly #open: { readonly id: string; readonly type: Type; readonly object: object }[] = []

  /** The kit mocks what is not data: a method, or an object of a package's class. */
  constructor(private readonly kit: MockKit) {}

  fill(type: Type, given: unknown, path: string): unknown {
    const arms = alternativesOf(type)
    if (given === undefined) return this.#madeUp(emptiestOf(arms) ?? arms[0] ?? UNKNOWN, path)
    if (Array.isArray(given)) {
      const lists = arms.filter(arm => arm.kind === 'array' || arm.kind === 'tuple')
      const list = lists.find(arm => admits(arm, given)) ?? lists[0]
      const at = (each: Type, index: number) => this.fill(each, given[index], `${path}[${index}]`)
      if (list?.kind === 'array') return given.map((_, index) => at(list.of, index))
      return list?.kind === 'tuple' ? [...list.of.map(at), ...given.slice(list.of.length)] : given
    }
    if (!isPlainObject(given) || isMock(given)) return given
    const arm = armFor(objectArmsOf(type), given)
    return arm ? this.#object(arm, given, path) : given
  }

  #madeUp(type: Type, path: string): unknown {
    if (type.kind === 'tuple') return type.of.map((each, index) => this.fill(each, undefined, `${path}[${index}]`))
    if (type.kind === 'promise') return Promise.resolve(this.fill(type.of, undefined, path))
    if (type.kind === 'this') return this.#open.at(-1)?.object
    if (isPrimitive(type, 'object')) return {}
    const platformValue = platformSampleOf(type)
    if (platformValue) return platformValue
    if (!isReadable(type) || this.#open.length > DEEPEST) {
      throw cannotSample(
        path,
        `the compile step cannot work out its type, ${printType(type)}`,
        'Give it in the overrides.',
      )
    }
    const shape = knownShape(type)
    const isService = shape?.call || shape?.construct || (isForeign(type) && (!shape || hasMethods(type)))
    if (!shape || isService) return recipeFor(type, 'member').make({ self: {}, mockOf: each => this.#mock(each, path) })
    // A type with a required member of the same type, such as `Ring` in `next: Ring`, can only be filled with a cycle.
    const id = keyId(type)
    return this.#open.find(each => each.id === id)?.object ?? this.#object(type, {}, path)
  }

  #mock(type: Type, name: string): object {
    const holder = isFunctionType(type) ? this.#open.at(-1) : undefined
    // A method that returns `this` has to return the sample.
    const owner = holder && {
      proxy: holder.object,
      layout: layoutOf(holder.type),
      hidesThen: false,
      resolve: undefined,
      changeMadeUp() {},
    }
    return this.kit.mock({ ...specOf(type, { name }), owner })
  }

  #object(type: Type, given: object, path: string): object {
    const { members, index = UNKNOWN } = knownShape(type) as Shape
    const object = {}
    const set = (key: string | symbol, value: unknown) =>
      Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
    const overrides = new Map(Reflect.ownKeys(given).map(key => [key, Reflect.get(given, key)]))
    this.#open.push({ id: keyId(type), type, object })
    for (const member of members) {
      const { name } = member
      const value = overrides.get(name)
      if (name.startsWith('@@') || (member.optional && value === undefined)) continue
      overrides.delete(name)
      set(name, this.fill(member.type, value, `${path}.${name}`))
    }
    for (const [key, value] of overrides)
      set(key, value === undefined ? value : this.fill(index, value, `${path}.${String(key)}`))
    this.#open.pop()
    return object
  }
}

function isReadable(type: Type): boolean {
  if (type.kind === 'unreadable' || type.kind === 'parameter') return false
  const shape = knownShape(type)
  if (shape) return !shape.open || !!shape.index || hasMethods(type) || globalNameOf(type) !== undefined
  return type.kind !== 'declared' || (isForeign(type) && (hasMethods(type) || isClassKind(type.declaration)))
}

function cannotSample(what: string, reason: string, fix: string): InjigError {
  return new InjigError({ code: 'cannot-sample', problem: `cannot make a sample of ${what}: ${reason}`, fix })
}
