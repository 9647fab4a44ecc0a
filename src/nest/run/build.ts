/**
 * Nest's build of one application. Nest constructs everything, in its own order; `Build` only watches, and can make
 * a construction wait.
 */
import type { Injector } from '@nestjs/core/injector/injector.js'
import { afterRealTime } from '../../inject/clock.js'
import type { Scan } from '../graph/scan.js'
import { hostOf, type InstanceWrapper, isEnhancer, type NestToken, tokenOf } from '../graph/wrappers.js'
import { intercept, internal } from '../internals.js'
import type { Connections } from './connections.js'
import type { Prerequisites } from './prerequisites.js'
import type { Progress } from './progress.js'

export interface BuildRules {
  /** The tokens whose constructions wait for `letThrough` or `resume`. Empty unless a hook began the build. */
  readonly heldBack: ReadonlySet<NestToken>
  /** The tokens that are held back too, and that go on only after the others have been constructed. */
  readonly goLast: ReadonlySet<NestToken>
  readonly prerequisites: Prerequisites
  readonly connections: Connections
}

type Construction = [args: unknown[], wrapper: InstanceWrapper, ...rest: unknown[]]
type Properties = Parameters<Injector['applyProperties']>[1]

export class Build {
  /** Settles when Nest has constructed every singleton. */
  readonly done: Promise<void>
  readonly #heldBack: Set<NestToken>
  /** The constructions that are waiting, in the order in which Nest came to them. */
  #waiting: { readonly token: NestToken; readonly go: () => void }[] = []

  constructor(
    private readonly scan: Scan,
    private readonly progress: Progress,
    private readonly rules: BuildRules,
  ) {
    this.#heldBack = new Set([...rules.heldBack, ...rules.goLast])
    this.#watchConstructions()
    if (rules.prerequisites.hasAny) this.#decorateFields()
    this.done = progress.step(() => scan.createInstances())
    // A failure while only hooks are running is reported by the start.
    this.done.catch(() => {})
  }

  /** This runs for every provider in every test, so it does without `intercept`, which makes closures for each call. */
  #watchConstructions(): void {
    const { injector } = this.scan
    const { prerequisites, connections } = this.rules
    const original = internal<(...construction: Construction) => unknown>(injector, 'instantiateClass').bind(injector)
    Reflect.set(injector, 'instantiateClass', (...construction: Construction) => {
      const wrapper = construction[1]
      const isWatched = wrapper.inject || prerequisites.hasAny || this.isHoldingBack || connections.mustCheck(wrapper)
      if (!isWatched) return original(...construction)
      const [args, , ...rest] = construction
      const run = () => this.#construct(wrapper, args, given => original(given, wrapper, ...rest))
      // A construction that need not wait is not put off by even one microtask, since that would change Nest's order.
      return this.#turnOf(tokenOf(wrapper))?.then(run) ?? run()
    })
  }

  #decorateFields(): void {
    intercept<void, [unknown, Properties]>(this.scan.injector, 'applyProperties', (apply, object, properties) => {
      const decorated = properties.map(each => ({
        ...each,
        instance: this.rules.prerequisites.asDecorated(each.instance),
      }))
      apply(object, decorated)
    })
  }

  #turnOf(token: NestToken): Promise<unknown> | undefined {
    if (!this.#heldBack.has(token)) return this.rules.prerequisites.prepare(token)
    return new Promise<void>(go => this.#waiting.push({ token, go })).then(() =>
      this.rules.prerequisites.prepare(token),
    )
  }

  #construct(wrapper: InstanceWrapper, args: unknown[], construct: (args: unknown[]) => unknown): unknown {
    const given = this.rules.prerequisites.hasAny ? args.map(each => this.rules.prerequisites.asDecorated(each)) : args
    const run = () => this.rules.connections.check(wrapper, given, () => construct(given))
    return wrapper.inject && !wrapper.isAlias ? this.progress.track(run) : run()
  }

  /** Stops holding back these tokens. */
  letThrough(tokens: Iterable<NestToken>): void {
    for (const token of tokens) this.#heldBack.delete(token)
    const waiting = this.#waiting
    this.#waiting = waiting.filter(({ token }) => this.#heldBack.has(token))
    for (const { token, go } of waiting) {
      if (this.#heldBack.has(token)) continue
      if (this.rules.goLast.has(token)) afterRealTime(0, go)
      else go()
    }
  }

  /** Stops holding back anything. */
  resume(): void {
    this.letThrough([...this.#heldBack])
  }

  get isHoldingBack(): boolean {
    return this.#heldBack.size > 0
  }

  /**
   * Waits for the objects of some tokens in the way that one of Nest's own consumers would: by asking the injector for
   * them, which joins a construction that is under way.
   */
  async whenBuilt(tokens: ReadonlySet<NestToken>): Promise<void> {
    // Nest first goes as far as it can by itself, so that a provider with side effects, such as the one that loads
    // configuration, has had its turn.
    if (this.isHoldingBack) await new Promise<void>(resolve => afterRealTime(0, resolve))
    const wrappers = this.scan.wrappers().filter(wrapper => tokens.has(tokenOf(wrapper)))
    const isController = (wrapper: InstanceWrapper) => hostOf(wrapper).controllers.get(wrapper.token) === wrapper
    const loading = async () => {
      await Promise.all(wrappers.filter(each => !isController(each)).map(this.#load))
      // Controllers come last, as in Nest. Otherwise Nest takes their guards for built, and the routes lose them.
      await Promise.all(
        wrappers.filter(isController).map(each => this.scan.injector.loadController(each, hostOf(each))),
      )
    }
    // After a failure elsewhere no more factories run, so what is awaited here might never come.
    await this.progress.step(() => Promise.race([loading(), this.done]))
  }

  readonly #load = (wrapper: InstanceWrapper): Promise<void> => {
    const { injector } = this.scan
    const host = hostOf(wrapper)
    const isProvider = !isEnhancer(wrapper) || host.providers.get(wrapper.token) === wrapper
    return isProvider ? injector.loadProvider(wrapper, host) : injector.loadInjectable(wrapper, host)
  }
}
