/** Mocks and spies for the guards, pipes, interceptors and filters that are made with `new`, and so are in no module. */
import type { ApplicationConfig } from '@nestjs/core'
import { BaseExceptionFilterContext } from '@nestjs/core/exceptions/base-exception-filter-context.js'
import { GuardsContextCreator } from '@nestjs/core/guards/guards-context-creator.js'
import { InterceptorsContextCreator } from '@nestjs/core/interceptors/interceptors-context-creator.js'
import { PipesContextCreator } from '@nestjs/core/pipes/pipes-context-creator.js'
import { InjigError } from '../../inject/errors.js'
import { runTask } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { classOfInstance, printToken } from '../graph/wrappers.js'
import { internal } from '../internals.js'
import type { LateSupplies, StandIn } from './late.js'
import { observeFromOutside } from './spies.js'
import type { Unlisted } from './unlisted.js'

const COLLECTORS = [GuardsContextCreator, PipesContextCreator, InterceptorsContextCreator, BaseExceptionFilterContext]

const byContainer = new WeakMap<object, Enhancers>()
let areCollectorsWrapped = false

/**
 * HTTP, GraphQL, each gateway module and each microservice make collectors of their own, some in the middle of a call.
 * So the collectors' classes are wrapped, once. For a container that is not injig's, they do what they always did.
 */
function wrapCollectors(): void {
  if (areCollectorsWrapped) return
  areCollectorsWrapped = true
  for (const { prototype } of COLLECTORS) {
    const collect = internal<(...args: unknown[]) => unknown>(prototype, 'createConcreteContext')
    Reflect.set(prototype, 'createConcreteContext', function (this: object, listed?: unknown[], ...rest: unknown[]) {
      const enhancers = listed?.length ? byContainer.get(internal(this, 'container')) : undefined
      return collect.call(this, enhancers ? listed?.map(each => enhancers.swap(each)) : listed, ...rest)
    })
  }
}

export class Enhancers {
  readonly #standIns = new Map<AnyClass, StandIn | undefined | Promise<StandIn | undefined>>()
  readonly #swapped = new WeakMap<object, unknown>()
  /** The classes that Nest collected before the test's stand-in for them was known. */
  readonly #missed = new Set<AnyClass>()

  constructor(
    container: object,
    /** The instances in decorators, which every test of the file shares. */
    private readonly inDecorators: readonly object[],
    private readonly late: LateSupplies,
    private readonly unlisted: Unlisted,
  ) {
    wrapCollectors()
    byContainer.set(container, this)
  }

  /** Finds the stand-ins ahead of time, since Nest cannot wait for one while it collects a route's enhancers. */
  async prepare(config: ApplicationConfig): Promise<void> {
    const globals = [config.getGlobalGuards(), config.getGlobalPipes(), config.getGlobalInterceptors()]
    for (const instance of [...globals.flat(), ...config.getGlobalFilters(), ...this.inDecorators]) {
      const built = classOfInstance(instance)
      if (!built) continue
      const standIn = await this.#standInFor(built)
      this.#standIns.set(built, standIn)
      if (standIn && this.#missed.has(built)) throw collectedTooEarly(built)
      this.swap(instance)
    }
  }

  #standInFor(built: AnyClass) {
    if (!this.#standIns.has(built)) this.#standIns.set(built, runTask(this.late.standInFor(built)))
    return this.#standIns.get(built)
  }

  /** What Nest is to use in place of an entry in a list of enhancers. A class in the list is left for Nest to look up. */
  swap(listed: unknown): unknown {
    const built = classOfInstance(listed)
    if (!built) return listed
    const standIn = this.#standInFor(built)
    if (!(standIn instanceof Promise)) {
      return remembered(this.#swapped, listed as object, instance => this.#standInOf(instance, built, standIn))
    }
    this.#missed.add(built)
    // If the stand-in fails to build, `prepare` reports that error, so it is ignored here.
    standIn.catch(() => {})
    return listed
  }

  #standInOf(instance: object, built: AnyClass, standIn: StandIn | undefined): unknown {
    if (standIn && 'value' in standIn) {
      this.unlisted.add(built, () => standIn.value)
      return standIn.value
    }
    const isShared = standIn && this.inDecorators.includes(instance)
    const outside = isShared ? observeFromOutside(instance, standIn.observe) : undefined
    if (!outside) standIn?.observe(instance)
    this.unlisted.add(built, () => outside?.spied ?? instance)
    return outside?.standIn ?? instance
  }
}

function collectedTooEarly(built: AnyClass): InjigError {
  return new InjigError({
    code: 'not-replaceable',
    problem: `connectMicroservice() took the real ${printToken(built)} before the test's own was built`,
    fix: 'Replace it with a mock or a value, or connect the microservice with { deferInitialization: true }.',
  })
}
