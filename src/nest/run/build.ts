/**
 * Nest's build of one application. Nest constructs everything, in its own order; this class only watches, and can make
 * a construction wait.
 */
import type { Injector } from '@nestjs/core/injector/injector.js'
import { afterRealTime } from '../../inject/clock.js'
import type { Scan } from '../graph/scan.js'
import { hostOf, type InstanceWrapper, isEnhancer, type NestToken, tokenOf } from '../graph/wrappers.js'
import { intercept } from '../internals.js'
import type { Connections } from './connections.js'
import type { Progress } from './progress.js'

export interface BuildRules {
  /** Gives a promise if the test has yet to supply something that a token's object needs. */
  prepare(token: NestToken): Promise<unknown> | undefined
  /** The tokens whose constructions wait for `letThrough` or `resume`. Empty unless a hook began the build. */
  readonly heldBack: ReadonlySet<NestToken>
  /** The tokens that are held back too, and that go on only after the others have been constructed. */
  readonly goLast: ReadonlySet<NestToken>
  /** For each object that the test has decorated, what its consumers get in its place. */
  readonly decorated: ReadonlyMap<unknown, unknown>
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
    // A construction that need not wait is not put off by even one microtask, since that would change Nest's order.
    intercept<unknown, Construction>(scan.injector, 'instantiateClass', (construct, args, wrapper, ...rest) => {
      const run = () => this.#construct(wrapper, args, given => construct(given, wrapper, ...rest))
      return this.#turnOf(tokenOf(wrapper))?.then(run) ?? run()
    })
    intercept<void, [unknown, Properties]>(scan.injector, 'applyProperties', (apply, object, properties) =>
      rules.decorated.size === 0
        ? apply()
        : apply(
            object,
            properties.map(each => ({ ...each, instance: this.#asDecorated(each.instance) })),
          ),
    )
    this.done = progress.step(() => scan.createInstances())
    // A failure while only hooks are running is reported by the start.
    this.done.catch(() => {})
  }

  #turnOf(token: NestToken): Promise<unknown> | undefined {
    if (!this.#heldBack.has(token)) return this.rules.prepare(token)
    return new Promise<void>(go => this.#waiting.push({ token, go })).then(() => this.rules.prepare(token))
  }

  #construct(wrapper: InstanceWrapper, args: unknown[], construct: (args: unknown[]) => unknown): unknown {
    const given = this.rules.decorated.size > 0 ? args.map(each => this.#asDecorated(each)) : args
    const run = () => this.rules.connections.check(wrapper, given, () => construct(given))
    return wrapper.inject && !wrapper.isAlias ? this.progress.track(run) : run()
  }

  #asDecorated(value: unknown): unknown {
    return this.rules.decorated.get(value) ?? value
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
