/**
 * The supplies that one of Nest's constructions may have to wait for. A decorator needs Nest's own object first, and its
 * result must then be ready before any consumer is constructed. A `@Client()` field needs its value before its owner is.
 */
import { InjigError } from '../../inject/errors.js'
import { printMarked } from '../../inject/keys/print-code.js'
import { chainOf } from '../../inject/plan/node.js'
import { remembered } from '../../metadata/remembered.js'
import { isObject } from '../../mocks/identity.js'
import type { Scan } from '../graph/scan.js'
import { type InstanceWrapper, isEnhancer, isSingleton, type NestToken, printToken } from '../graph/wrappers.js'
import { typeOfToken } from '../plan/points.js'
import type { Supplies, Supply } from '../plan/supplies.js'
import type { Hooks } from './hooks.js'
import { onEachInstance, setValue } from './instances.js'
import type { Values } from './values.js'

export class Prerequisites {
  readonly hasAny: boolean
  /** For each object of Nest's that the test has decorated, what its consumers get in its place. */
  readonly #decorated = new Map<unknown, unknown>()
  readonly #decorating = new Map<Supply, Promise<unknown>>()

  constructor(
    private readonly scan: Scan,
    private readonly supplies: Supplies,
    private readonly values: Values,
    private readonly hooks: Hooks,
  ) {
    this.hasAny = supplies.all.some(({ kind }) => kind === 'decorated' || kind === 'client')
  }

  /** Gives a promise if the decorators or clients that a token's object needs have yet to be made. */
  prepare(token: NestToken): Promise<unknown> | undefined {
    if (!this.hasAny) return undefined
    const open = this.supplies.prerequisitesOf(token).filter(each => each.kind !== 'client' || !this.values.has(each))
    if (open.length === 0) return undefined
    return Promise.all(open.map(each => (each.kind === 'client' ? this.values.of(each) : this.#decorate(each))))
  }

  /** What a consumer gets for one of Nest's objects. */
  asDecorated(object: unknown): unknown {
    return this.#decorated.get(object) ?? object
  }

  /** Nest gives a real client to each `@Client()` field that `for … in` lists, so the field is made not enumerable. */
  fillClientField(supply: Supply & { kind: 'client' }, wrappers: readonly InstanceWrapper[]): void {
    for (const wrapper of wrappers) {
      onEachInstance(wrapper, instance => {
        if (!isObject(instance) || !this.values.has(supply) || this.hooks.supplied.has(instance)) return instance
        const [value] = this.values.of(supply) as unknown[]
        return Object.defineProperty(instance, supply.field, { value, enumerable: false, writable: true })
      })
    }
  }

  /** Makes those that no construction has waited for. It runs once Nest has constructed everything. */
  async finish(): Promise<void> {
    for (const supply of this.supplies.all) {
      if (supply.kind === 'client') await this.values.of(supply)
      if (supply.kind !== 'decorated') continue
      const original = await this.#decorate(supply)
      const [result] = await this.values.of(supply)
      // A guard has an instance in each module that uses it, and the one decorated object stands for them all.
      const enhancers = result === original ? [] : this.scan.answering(supply.key).filter(isEnhancer)
      for (const wrapper of enhancers) setValue(wrapper, result)
    }
  }

  /** Runs a key's decorators, once, and gives the object that they were given. */
  #decorate(supply: Supply): Promise<unknown> {
    return remembered(this.#decorating, supply, async ({ key, edge }) => {
      const [result] = await this.values.of(supply)
      const inner = chainOf(edge.node, each => each.isWrapper).at(-1) ?? edge.node
      const [original] = await this.values.build({ ...edge, node: inner })
      if (result === original) return original
      const wrappers = this.scan.answering(key)
      if (!wrappers.every(isSingleton)) throw hasNoOneObject(key)
      if (isObject(original)) this.#decorated.set(original, result)
      this.hooks.originals.set(result, original)
      for (const wrapper of wrappers) if (wrapper.instance === original) setValue(wrapper, result)
      return original
    })
  }
}

function hasNoOneObject(key: NestToken): InjigError {
  return new InjigError({
    code: 'not-replaceable',
    problem: `${printToken(key)} has an instance for each request or consumer, so there is no one object to decorate`,
    fix: `Ask for ${printMarked('Spied', typeOfToken(key))}, whose methods can be stubbed.`,
  })
}
