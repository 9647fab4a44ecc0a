/** Nest decides the order of lifecycle hooks. This file decides which objects get them, and what a failure means. */
import { STATIC_CONTEXT } from '@nestjs/core/injector/constants.js'
import { TIMED_OUT, within } from '../../inject/clock.js'
import { messageOf } from '../../inject/errors.js'
import { remembered } from '../../metadata/remembered.js'
import { isMock, isObject } from '../../mocks/identity.js'
import { type InstanceHost, type InstanceWrapper, type Module, type NestToken, printToken } from '../graph/wrappers.js'
import { intercept, internal, overlay } from '../internals.js'
import type { Progress } from './progress.js'

const START_HOOKS = ['onModuleInit', 'onApplicationBootstrap']
const STOP_HOOKS = ['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown']
const HOOKS = [...START_HOOKS, ...STOP_HOOKS]

/** The share of `stopTimeout` that one stop hook may take. The rest is left for the other hooks, if that hook hangs. */
const PATIENCE = 0.8

const NO_VIEWS: ReadonlyMap<unknown, InstanceWrapper> = new Map()

export interface HookSettings {
  readonly stopTimeout: number
  readonly objectHooks: boolean
}

/** One application's hooks: each runs once, only on what Nest has built, and no stop hook holds up the others. */
export class Hooks {
  /** What went wrong in stop hooks. */
  readonly #failures: Error[] = []
  /** The objects that the test gave to Nest. injig starts and stops them by its own rules, so Nest must not. */
  readonly supplied = new Set<unknown>()
  /** For each decorator's result, the object inside it, which is the one that gets the hooks. */
  readonly originals = new Map<unknown, unknown>()
  /** For each object with hooks, a stand-in whose hooks call the object's at most once. */
  readonly #standIns = new Map<object, object>()

  constructor(
    private readonly settings: HookSettings,
    private readonly progress: Progress,
  ) {}

  /** When a context, application or microservice runs its hooks, it sees modules that hold only the stand-ins. */
  attachTo(application: object): void {
    let views: Module[] | undefined
    intercept<Module[]>(application, 'getModulesToTriggerHooksOn', find => {
      views ??= this.settings.objectHooks ? find().flatMap(module => this.#moduleView(module) ?? []) : []
      return views
    })
  }

  /** Undefined for a module in which nothing has a hook, so that Nest does not search it five times. */
  #moduleView(module: Module): Module | undefined {
    const providers = this.#viewsOf(module.providers)
    const controllers = this.#viewsOf(module.controllers)
    const injectables = this.#viewsOf(module.injectables)
    const middlewares = this.#viewsOf(module.middlewares)
    if (providers.size + controllers.size + injectables.size + middlewares.size === 0) return undefined
    // Nest takes the first provider for the module's own instance, and calls its hooks last.
    const [[token, self]] = module.getNonAliasProviders() as [Entry, ...Entry[]]
    const first = [token, providers.get(token) ?? overlay(self, { instance: undefined })]
    const others = [...providers].filter(([each]) => each !== token)
    return overlay(module, { controllers, injectables, middlewares, getNonAliasProviders: () => [first, ...others] })
  }

  #viewsOf(wrappers: ReadonlyMap<unknown, InstanceWrapper>): ReadonlyMap<unknown, InstanceWrapper> {
    let views: Map<unknown, InstanceWrapper> | undefined
    for (const [key, wrapper] of wrappers) {
      const view = wrapper.isAlias ? undefined : this.#wrapperView(wrapper)
      if (view) views = (views ?? new Map()).set(key, view)
    }
    return views ?? NO_VIEWS
  }

  #wrapperView(wrapper: InstanceWrapper): InstanceWrapper | undefined {
    const standIn = (host: InstanceHost | undefined) =>
      host?.isResolved ? this.#standIn(host.instance, wrapper) : undefined
    if (!wrapper.isTransient) {
      const instance = standIn(staticHostOf(wrapper))
      return instance && overlay(wrapper, { instance })
    }
    const hosts = wrapper.getStaticTransientInstances().map(host => ({ instance: standIn(host) }))
    const hooked = hosts.filter(host => host.instance)
    return hooked.length > 0 ? overlay(wrapper, { getStaticTransientInstances: () => hooked }) : undefined
  }

  /** Undefined for an object that gets no hooks. */
  #standIn(held: unknown, wrapper: InstanceWrapper): object | undefined {
    const object = this.originals.get(held) ?? held
    if (!isObject(object) || this.supplied.has(object)) return undefined
    if (!hasAnyHook(object) || isMock(object)) return undefined
    return remembered(this.#standIns, object, () => {
      const names = HOOKS.filter(name => typeof Reflect.get(object, name) === 'function')
      const owner = typeof wrapper.token === 'function' ? printToken(wrapper.token as NestToken) : String(wrapper.name)
      return Object.fromEntries(names.map(name => [name, this.#hook(object, name, `${owner}.${name}()`)]))
    })
  }

  #hook(object: object, name: string, label: string) {
    let hasRun = false
    return (...args: unknown[]) => {
      if (hasRun) return undefined
      hasRun = true
      const call = async () => Reflect.apply(Reflect.get(object, name), object, args)
      return START_HOOKS.includes(name) ? this.progress.track(call) : this.#stop(label, call)
    }
  }

  /** Nest never sees a stop hook's error: Nest 10 and 11 would give up closing, and Nest 12 would only log it. */
  async #stop(label: string, call: () => Promise<unknown>): Promise<void> {
    const limit = this.settings.stopTimeout * PATIENCE
    await this.attempt(label, async () => {
      if ((await within(limit, call())) === TIMED_OUT)
        throw new Error(`it took over ${limit} ms. Let it end, or raise stopTimeout.`)
    })
  }

  /** Runs a step of the shutdown, and keeps its error for `throwFailures`. Gives whether the step succeeded. */
  async attempt(label: string, step: () => unknown): Promise<boolean> {
    try {
      await step()
      return true
    } catch (cause) {
      this.#failures.push(new Error(`${label} failed: ${messageOf(cause)}`, { cause }))
      return false
    }
  }

  /** Throws each failure once. */
  throwFailures(): void {
    const [first, ...more] = this.#failures.splice(0)
    if (first)
      throw more.length === 0 ? first : new AggregateError([first, ...more], [first, ...more].map(messageOf).join('\n'))
  }
}

/** This is asked of every object in every test, and most have no hook, so it makes no list. */
function hasAnyHook(object: object): boolean {
  for (const name of HOOKS) if (typeof Reflect.get(object, name) === 'function') return true
  return false
}

type Entry = [token: unknown, wrapper: InstanceWrapper]

/** Where a singleton is kept. Nest 10 deletes this when a provider fails, and recurses for ever if it is then read. */
function staticHostOf(wrapper: InstanceWrapper): InstanceHost {
  if (!internal<WeakMap<object, unknown>>(wrapper, 'values').has(STATIC_CONTEXT)) {
    wrapper.setInstanceByContextId(STATIC_CONTEXT, { instance: null })
  }
  return wrapper.getInstanceByContextId(STATIC_CONTEXT)
}
