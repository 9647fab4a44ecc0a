/** Plain data of a type, with every required member filled. */

import { InjigError } from '../../inject/errors.js'
import { keyId } from '../../inject/keys/key-id.js'
import { keyOfCall } from '../../inject/keys/keys.js'
import { isClassKind, type Shape, type Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { takeCallMetadata } from '../../metadata/read.js'
import { fitsPrimitive } from '../../metadata/substitute.js'
import { isMock, isObject, isPlainObject } from '../identity.js'
import {
  alternativesOf,
  globalNameOf,
  hasMethods,
  isForeign,
  isPrimitive,
  isVague,
  knownShape,
  UNKNOWN,
} from '../layout/type-facts.js'
import { MockKit, specOf } from '../mock-kit.js'
import type { Doubles } from '../spies/doubles.js'
import { emptiestOf, recipeFor } from './made-up.js'

/** Ends `interface Chain<T> { next: Chain<T[]> }`. */
const DEEPEST = 40
/** How far into the overrides a tag is looked for. They may be circular. */
const DEEPEST_TAG = 4

const GLOBALS: Readonly<Record<string, () => unknown>> = {
  Date: () => new Date(0),
  RegExp: () => /(?:)/,
  Error: () => new Error(),
  URL: () => new URL('about:blank'),
  ArrayBuffer: () => new ArrayBuffer(0),
  Uint8Array: () => new Uint8Array(),
  Buffer: () => Reflect.get(globalThis, 'Buffer').alloc(0),
}

/** The public `sample`. */
export function freeSample(doubles: Doubles, args: unknown[]): unknown {
  const type = keyOfCall('sample', [], takeCallMetadata(args))
  const name = printType(type)
  if (!alternativesOf(type).every(isReadable)) {
    const fix = 'Sample a type that spells its members out, or write the value by hand.'
    throw cannotSample(name, 'the compile step cannot list its members', fix)
  }
  const kit = new MockKit(doubles, { strict: false })
  return new Sampler((each, path) => kit.mock(specOf(each, { name: path }))).fill(type, args[0], name)
}

class Sampler {
  /** The objects being filled, outermost first. */
  readonly #open: { readonly id: string; readonly object: object }[] = []

  /** `mockOf` is for what is not data: a method, or an object of a package's class. */
  constructor(private readonly mockOf: (type: Type, name: string) => object) {}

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
    const objects = arms.filter(knownShape)
    const fitting = objects.filter(arm => !contradicts(given, knownShape(arm) as Shape))
    const arm = fitting.find(each => hasAllKeys(knownShape(each) as Shape, given)) ?? fitting[0] ?? objects[0]
    return arm ? this.#object(arm, given, path) : given
  }

  #madeUp(type: Type, path: string): unknown {
    if (type.kind === 'tuple') return type.of.map((each, index) => this.fill(each, undefined, `${path}[${index}]`))
    if (type.kind === 'promise') return Promise.resolve(this.fill(type.of, undefined, path))
    if (type.kind === 'this') return this.#open.at(-1)?.object
    if (isPrimitive(type, 'object')) return {}
    const global = GLOBALS[globalNameOf(type) ?? '']
    if (global) return global()
    if (!isReadable(type) || this.#open.length > DEEPEST) {
      throw cannotSample(
        path,
        `the compile step cannot work out its type, ${printType(type)}`,
        'Give it in the overrides.',
      )
    }
    const shape = knownShape(type)
    const isService = shape?.call || shape?.construct || (isForeign(type) && (!shape || hasMethods(type)))
    if (!shape || isService)
      return recipeFor(type, 'member').make({ self: {}, mockOf: each => this.mockOf(each, path) })
    // Data that must hold its own kind can only be circular.
    const id = keyId(type)
    return this.#open.find(each => each.id === id)?.object ?? this.#object(type, {}, path)
  }

  #object(type: Type, given: object, path: string): object {
    const { members, index = UNKNOWN } = knownShape(type) as Shape
    const object = {}
    const set = (key: string | symbol, value: unknown) =>
      Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
    const overrides = new Map(Reflect.ownKeys(given).map(key => [key, Reflect.get(given, key)]))
    this.#open.push({ id: keyId(type), object })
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

function hasAllKeys({ members, open }: Shape, given: object): boolean {
  return open || Object.keys(given).every(key => members.some(({ name }) => name === key))
}

/** Whether a given value, such as a tag, cannot be what the member of that name is declared to be. */
function contradicts(given: object, { members }: Shape, depth = 0): boolean {
  return members.some(member => {
    const value: unknown = Object.hasOwn(given, member.name) ? Reflect.get(given, member.name) : undefined
    return value !== undefined && !admitsAny(member.type, value, depth + 1)
  })
}

function admitsAny(type: Type, value: unknown, depth: number): boolean {
  return alternativesOf(type).some(arm => admits(arm, value, depth))
}

function admits(type: Type, value: unknown, depth = 0): boolean {
  if (isVague(type) || depth > DEEPEST_TAG) return true
  if (Array.isArray(value) && type.kind === 'array') return value.every(each => admitsAny(type.of, each, depth + 1))
  const shape = isPlainObject(value) && !isMock(value) ? knownShape(type) : undefined
  if (shape) return !contradicts(value as object, shape, depth)
  if (isObject(value)) return type.kind === 'primitive' ? type.name === 'object' : type.kind !== 'literal'
  if (value === null || typeof value === 'bigint' || typeof value === 'symbol')
    return isPrimitive(type, value === null ? 'null' : typeof value)
  return fitsPrimitive({ kind: 'literal', value: value as string }, type)
}

function cannotSample(what: string, reason: string, fix: string): InjigError {
  return new InjigError({ code: 'cannot-sample', problem: `cannot make a sample of ${what}: ${reason}`, fix })
}
