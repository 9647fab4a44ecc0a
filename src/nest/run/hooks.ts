/** Nest decides the order of lifecycle hooks. This decides which objects get them, and what a failure means. */
import { STATIC_CONTEXT } from '@nestjs/core/injector/constants.js'
import { TIMED_OUT, within } from '../../inject/clock.js'
import { messageOf } from '../../inject/errors.js'
import { isMock, isObject } from '../../mocks/identity.js'
import { type InstanceWrapper, intercept, internal, type Module } from '../graph/scan.js'

const START_HOOKS = ['onModuleInit', 'onApplicationBootstrap']
const STOP_HOOKS = ['onModuleDestroy', 'beforeApplicationShutdown', 'onApplicationShutdown']
const HOOKS = [...START_HOOKS, ...STOP_HOOKS]

/** The share of `stopTimeout` that one hook gets. The application as a whole has no more than that to close. */
const PATIENCE = 0.8

type InstanceHost = ReturnType<InstanceWrapper['getStaticTransientInstances']>[number]

export interface HookSettings {
  readonly stopTimeout: number
  readonly objectHooks: boolean
}

/** One application's hooks: each runs once, only on what Nest has built, and no stop hook holds up the others. */
export class Hooks {
  /** What went wrong in stop hooks. */
  readonly #failures: Error[] = []
  /** The objects that injig gave to Nest, and starts and stops by its own rules. */
  readonly supplied = new Set<unknown>()
  /** The objects that consumers get wrapped, by their wrapping. */
  readonly originals = new Map<unknown, unknown>()
  /** By the list that Nest keeps for all five hooks. */
  readonly #views = new Map<Module[], Module[]>()
  readonly #standIns = new Map<object, object | undefined>()

  constructor(
    private readonly settings: HookSettings,
    /** Notes work that closing has to wait for. */
    private readonly track: (start: () => unknown) => unknown,
  ) {}

  /** Shows the application, for its hooks only, modules in which each object has a stand-in. */
  attachTo(application: object): void {
    intercept<Module[]>(application, 'getModulesToTriggerHooksOn', find => {
      const modules = this.settings.objectHooks ? find() : []
      const views = this.#views.get(modules) ?? modules.flatMap(module => this.#moduleView(module) ?? [])
      this.#views.set(modules, views)
      return views
    })
  }

  /** More has been built since the last hook ran. */
  lookAgain(): void {
    this.#views.clear()
  }

  #moduleView(module: Module): Module | undefined {
    const [[token, self], ...others] = module.getNonAliasProviders() as [Entry, ...Entry[]]
    const views = (entries: Iterable<Entry>) => {
      const found = new Map<unknown, InstanceWrapper>()
      for (const [key, wrapper] of entries) {
        const view = this.#wrapperView(wrapper)
        if (view) found.set(key, view)
      }
      return found
    }
    const own = this.#wrapperView(self)
    const providers = views(others)
    const rest = {
      controllers: views(module.controllers),
      injectables: views(module.injectables),
      middlewares: views(module.middlewares),
    }
    if (!own && [providers, ...Object.values(rest)].every(each => each.size === 0)) return undefined
    const first = [token, own ?? overlay(self, { instance: undefined })]
    return overlay(module, { ...rest, getNonAliasProviders: () => [first, ...providers] })
  }

  #wrapperView(wrapper: InstanceWrapper): InstanceWrapper | undefined {
    const standIn = (host: InstanceHost) => (host?.isResolved ? this.#standIn(host.instance, wrapper) : undefined)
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
    if (this.#standIns.has(object)) return this.#standIns.get(object)
    const names = HOOKS.filter(name => typeof Reflect.get(object, name) === 'function')
    const hooks = names.map(name => [name, this.#hook(object, name, `${String(wrapper.name)}.${name}()`)])
    const standIn = hooks.length > 0 && !isMock(object) ? Object.fromEntries(hooks) : undefined
    this.#standIns.set(object, standIn)
    return standIn
  }

  #hook(object: object, name: string, label: string) {
    let hasRun = false
    return (...args: unknown[]) => {
      if (hasRun) return undefined
      hasRun = true
      const call = async () => Reflect.apply(Reflect.get(object, name), object, args)
      return START_HOOKS.includes(name) ? this.track(call) : this.#stop(label, call)
    }
  }

  /** Nest 10 and 11 give up closing at the first error, and Nest 12 only logs it. */
  async #stop(label: string, call: () => Promise<unknown>): Promise<void> {
    const limit = this.settings.stopTimeout * PATIENCE
    await this.attempt(label, async () => {
      if ((await within(limit, call())) === TIMED_OUT)
        throw new Error(`it took over ${limit} ms. Let it end, or raise stopTimeout.`)
    })
  }

  /** Notes a failure, and gives whether there was none. */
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

type Entry = [token: unknown, wrapper: InstanceWrapper]

/** Nest 10 drops it when a provider fails, and then recurses without end for whoever asks, a stop hook included. */
function staticHostOf(wrapper: InstanceWrapper): InstanceHost {
  if (!internal<WeakMap<object, unknown>>(wrapper, 'values').has(STATIC_CONTEXT)) {
    wrapper.setInstanceByContextId(STATIC_CONTEXT, { instance: null })
  }
  return wrapper.getInstanceByContextId(STATIC_CONTEXT)
}

function overlay<T extends object>(original: T, members: object): T {
  return Object.create(original, Object.getOwnPropertyDescriptors(members))
}
