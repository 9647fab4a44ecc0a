import { groupBy } from '../../inject/plan/graph.js'
import type { AnyClass } from '../../metadata/model.js'
import { isMock } from '../../mocks/identity.js'
import type { Scan } from '../graph/scan.js'
import { answersTo, classOf, type InstanceWrapper, keysOf, type Module, type NestToken } from '../graph/wrappers.js'
import { isMadeByCode, spyIn } from '../plan/layers.js'
import type { Supplies, Supply } from '../plan/supplies.js'
import type { Hooks } from './hooks.js'
import { onEachInstance, setFactory, setValue } from './instances.js'
import type { Prerequisites } from './prerequisites.js'
import type { Values } from './values.js'

export class Replacements {
  /** Nest's objects that the test has been given. If a binding gives one back under another key, it stays Nest's. */
  readonly handedOut = new Set<unknown>()
  /** The wrappers that have been given a mock. */
  readonly mocked = new Set<InstanceWrapper>()
  /** What is left to do once Nest has constructed everything. */
  readonly #lastSteps: (() => unknown)[] = []

  constructor(
    private readonly scan: Scan,
    private readonly supplies: Supplies,
    private readonly values: Values,
    private readonly hooks: Hooks,
    private readonly prerequisites: Prerequisites,
  ) {}

  /**
   * Runs before Nest builds. A supply that takes Nest's objects is made during the build, as a factory would be. So is
   * every fake if `areHooksRunning`, since a hook may yet stub a mock that the fake's constructor calls.
   */
  async install(areHooksRunning: boolean): Promise<void> {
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
        this.prerequisites.fillClientField(supply, named)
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
    if (!spy) return
    const observe = this.values.observerOf(spy)
    for (const wrapper of wrappers) onEachInstance(wrapper, observe)
    // For a request-scoped class, explorers look at a placeholder that Nest never constructs.
    this.#lastSteps.push(() => {
      for (const wrapper of this.scan.answering(supply.key)) if (!wrapper.async) observe(wrapper.instance)
    })
  }

  /** Runs once Nest has constructed everything. */
  async finish(): Promise<void> {
    for (const step of this.#lastSteps) await step()
    if (this.prerequisites.hasAny) await this.prerequisites.finish()
  }
}

/** Adds an empty provider to a module and gives its wrapper, unless the module has that token already. */
function addProvider(module: Module, token: NestToken): InstanceWrapper | undefined {
  if (module.hasProvider(token)) return undefined
  module.addProvider({ provide: token, useValue: null })
  return module.providers.get(token)
}
