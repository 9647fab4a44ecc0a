/** Puts a test's mocks, bindings and spies into Nest's container. */
import { LazyModuleLoader, ModuleRef } from '@nestjs/core'
import { InjigError } from '../../inject/errors.js'
import { printMarked } from '../../inject/keys/print-code.js'
import { groupBy } from '../../inject/plan/graph.js'
import { chainOf } from '../../inject/plan/node.js'
import { runTask } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import { isMock, isObject } from '../../mocks/identity.js'
import type { Scan } from '../graph/scan.js'
import {
  answersTo,
  classOf,
  type InstanceWrapper,
  isEnhancer,
  isSingleton,
  keysOf,
  type Module,
  type NestToken,
  printToken,
  tokenOf,
} from '../graph/wrappers.js'
import { intercept, internal } from '../internals.js'
import { isMadeByCode, spyIn } from '../plan/layers.js'
import { typeOfToken } from '../plan/points.js'
import type { Supplies, Supply } from '../plan/supplies.js'
import type { Hooks } from './hooks.js'
import { onEachInstance, setFactory, setValue } from './instances.js'
import type { LateSupplies } from './late.js'
import type { Values } from './values.js'

export class Replacements {
  /** For each object of Nest's that the test has decorated, what its consumers get in its place. */
  readonly decorated = new Map<unknown, unknown>()
  /** Nest's objects that the test has been given. If a binding gives one back under another key, it stays Nest's. */
  readonly handedOut = new Set<unknown>()
  /** The wrappers that have been given a mock. */
  readonly mocked = new Set<InstanceWrapper>()
  /** What is left to do once Nest has constructed everything. */
  readonly #lastSteps: (() => unknown)[] = []
  readonly #wrapping = new Map<Supply, Promise<void>>()
  /** Whether any construction may have to wait for a supply. */
  readonly #hasPrerequisites: boolean
  #isFinishing = false

  constructor(
    private readonly scan: Scan,
    private readonly supplies: Supplies,
    private readonly values: Values,
    private readonly late: LateSupplies,
    private readonly hooks: Hooks,
  ) {
    this.#hasPrerequisites = supplies.all.some(({ kind }) => kind === 'decorated' || kind === 'client')
  }

  /**
   * Runs before Nest builds. A supply that takes Nest's objects is made during the build, as a factory would be. So is
   * every fake if `areHooksRunning`, since a hook may yet stub a mock that the fake's constructor calls.
   */
  async install(areHooksRunning: boolean): Promise<void> {
    this.#reachCreatedObjects()
    const byKey = this.#wrappersBySuppliedKey()
    for (const supply of this.supplies.all) {
      const { kind, key, edge } = supply
      const isDeferred = this.supplies.dependOnNest.has(supply) || (areHooksRunning && isMadeByCode(edge.node))
      const named = byKey.get(key) ?? []
      if (kind === 'spied' || kind === 'decorated') {
        this.#observe(supply, named)
        continue
      }
      const now = isDeferred ? undefined : await this.values.of(supply)
      if (kind === 'client') {
        this.#fillClientField(supply, named)
        continue
      }
      const wrappers =
        kind === 'missing' ? this.#addProviders(supply) : named.filter(each => this.#replacementOf(each) === supply)
      for (const wrapper of wrappers) {
        if (now) this.#putSupplied(wrapper, supply, now[0])
        else this.#defer(wrapper, supply)
      }
    }
  }

  #wrappersBySuppliedKey(): ReadonlyMap<NestToken, readonly InstanceWrapper[]> {
    const keys = new Set(this.supplies.all.map(({ key }) => key))
    const wrappers = keys.size > 0 ? this.scan.wrappers().filter(each => answersTo(each, key => keys.has(key))) : []
    return groupBy(wrappers, each => new Set(keysOf(each)))
  }

  /** If a test replaces both a token and the class behind that token, the token's replacement wins. */
  #replacementOf(wrapper: InstanceWrapper): Supply | undefined {
    return keysOf(wrapper)
      .map(key => this.supplies.of(key))
      .find(supply => supply?.kind === 'replacement')
  }

  /** Makes a wrapper give one of the test's objects. */
  put(wrapper: InstanceWrapper, value: unknown, built = classOf(wrapper)): void {
    this.#noteSupplied(value)
    setValue(wrapper, value, built)
    if (!isMock(value)) return
    this.mocked.add(wrapper)
    this.values.prototypes.forward(value)
  }

  #putSupplied(wrapper: InstanceWrapper, { edge }: Supply, value: unknown, built?: AnyClass): void {
    this.put(wrapper, value, built)
    if (spyIn(edge.node)) this.values.prototypes.forward(value)
  }

  #noteSupplied(value: unknown): void {
    if (!this.handedOut.has(value)) this.hooks.supplied.add(value)
  }

  #defer(wrapper: InstanceWrapper, supply: Supply): void {
    const built = classOf(wrapper)
    setFactory(wrapper, async () => {
      const [value] = await this.values.of(supply)
      this.#noteSupplied(value)
      return value
    })
    this.#lastSteps.push(async () => this.#putSupplied(wrapper, supply, (await this.values.of(supply))[0], built))
  }

  /** Only the modules that need the token get a provider, so that an `@Optional()` elsewhere stays absent. */
  #addProviders({ key, modules }: Supply & { kind: 'missing' }): InstanceWrapper[] {
    return this.scan.modules.flatMap(module => (modules.has(module.metatype) && addProvider(module, key)) || [])
  }

  /** Gives a module a provider for a token, unless it has one. */
  provide(module: Module, token: NestToken, value: unknown): void {
    const wrapper = addProvider(module, token)
    if (wrapper) this.put(wrapper, value)
  }

  #observe(supply: Supply, wrappers: readonly InstanceWrapper[]): void {
    const spy = spyIn(supply.edge.node)
    if (spy) {
      const observe = this.values.observerOf(spy)
      for (const wrapper of wrappers) onEachInstance(wrapper, observe)
      // For a request-scoped class, explorers look at a placeholder that Nest never constructs.
      this.#lastSteps.push(() => this.scan.answering(supply.key).map(each => each.async || observe(each.instance)))
    }
    if (supply.kind !== 'decorated') return
    this.#lastSteps.push(async () => {
      await this.#wrap(supply)
      await this.#putWrapping(supply)
    })
  }

  /** Nest gives a real client to each `@Client()` field that `for … in` lists, so the field is made not enumerable. */
  #fillClientField(supply: Supply & { kind: 'client' }, wrappers: readonly InstanceWrapper[]): void {
    for (const wrapper of wrappers) {
      onEachInstance(wrapper, instance => {
        if (!isObject(instance) || !this.values.has(supply) || this.hooks.supplied.has(instance)) return instance
        const [value] = this.values.of(supply) as unknown[]
        return Object.defineProperty(instance, supply.field, { value, enumerable: false, writable: true })
      })
    }
    this.#lastSteps.push(() => this.values.of(supply))
  }

  /** Gives a promise if the decorators or clients that a token's object needs have yet to be made. */
  prepare(token: NestToken): Promise<unknown> | undefined {
    if (!this.#hasPrerequisites) return undefined
    const open = this.supplies.prerequisitesOf(token).filter(each => each.kind !== 'client' || !this.values.has(each))
    if (open.length === 0) return undefined
    return Promise.all(open.map(each => (each.kind === 'client' ? this.values.of(each) : this.#wrap(each))))
  }

  #wrap(supply: Supply): Promise<void> {
    const wrapping = this.#wrapping.get(supply) ?? this.#putWrapping(supply)
    this.#wrapping.set(supply, wrapping)
    return wrapping
  }

  /** Puts what the decorators made into the wrappers that are built. It runs again at the end, for the others. */
  async #putWrapping(supply: Supply): Promise<void> {
    const { key, edge } = supply
    const [seen] = await this.values.of(supply)
    const [original] = await this.values.build({
      ...edge,
      node: chainOf(edge.node, each => each.isWrapper).at(-1) ?? edge.node,
    })
    if (seen === original) return
    const wrappers = this.scan.answering(key)
    if (!wrappers.every(isSingleton)) {
      throw new InjigError({
        code: 'not-replaceable',
        problem: `${printToken(key)} has an instance for each request or consumer, so there is no one object to decorate`,
        fix: `Ask for ${printMarked('Spied', typeOfToken(key))}, whose methods can be stubbed.`,
      })
    }
    if (isObject(original)) this.decorated.set(original, seen)
    this.hooks.originals.set(seen, original)
    for (const wrapper of wrappers) {
      if (wrapper.instance === original || (isEnhancer(wrapper) && this.#isFinishing)) setValue(wrapper, seen)
    }
  }

  /** Runs once Nest has constructed everything. */
  async finish(): Promise<void> {
    this.#isFinishing = true
    for (const step of this.#lastSteps) await step()
  }

  /** `ModuleRef.create` and `LazyModuleLoader` construct objects that the scan has not seen. */
  #reachCreatedObjects(): void {
    for (const { providers } of this.scan.modules) {
      const reference = providers.get(ModuleRef)?.instance as object
      intercept<Promise<unknown>, [AnyClass]>(reference, 'instantiateClass', async (create, built) => {
        const standIn = await runTask(this.late.standInFor(built))
        if (standIn && 'observe' in standIn) return standIn.observe(await create())
        return standIn?.isReplacement ? standIn.value : create()
      })
    }
    const loader = this.scan.modules[0]?.providers.get(LazyModuleLoader) as InstanceWrapper
    onEachInstance(loader, made => {
      if (made instanceof LazyModuleLoader && !isMock(made)) this.#supplyLazyModules(made)
      return made
    })
  }

  /** Like the application, the loader scans its modules before it builds them. */
  #supplyLazyModules(loader: LazyModuleLoader): void {
    const builder = internal<object>(loader, 'instanceLoader')
    intercept<Promise<void>, [Map<string, Module>]>(builder, 'createInstancesOfDependencies', async (build, loaded) => {
      const added = [...loaded.values()].filter(module => !this.scan.modules.includes(module))
      for (const wrapper of this.scan.wrappers(added)) {
        const [byToken, built] = [this.supplies.of(tokenOf(wrapper)), classOf(wrapper)]
        if (byToken?.kind === 'replacement') {
          this.put(wrapper, (await this.values.of(byToken))[0])
          continue
        }
        const standIn = built && (await runTask(this.late.standInFor(built)))
        if (standIn && 'observe' in standIn) onEachInstance(wrapper, standIn.observe)
        else if (standIn) this.put(wrapper, standIn.value)
      }
      return build()
    })
  }
}

/** Adds an empty provider to a module and gives its wrapper, unless the module has that token already. */
function addProvider(module: Module, token: NestToken): InstanceWrapper | undefined {
  if (module.hasProvider(token)) return undefined
  module.addProvider({ provide: token, useValue: null })
  return module.providers.get(token)
}
