/** Mocks and spies for middleware. A module names its middleware in `configure()`, as the HTTP application starts. */
import type { INestApplication, NestMiddleware } from '@nestjs/common'
import { runTask } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import { dependenciesOf } from '../graph/graph.js'
import type { Scan } from '../graph/scan.js'
import { classOf, type InstanceWrapper, isSingleton, type Module } from '../graph/wrappers.js'
import { intercept, internal } from '../internals.js'
import { onEachInstance } from './instances.js'
import type { LateSupplies } from './late.js'
import type { Replacements } from './replacements.js'
import type { Observer } from './spies.js'
import type { Unlisted } from './unlisted.js'

interface Parts {
  readonly scan: Scan
  readonly late: LateSupplies
  readonly replacements: Replacements
  readonly unlisted: Unlisted
}

export function supplyMiddleware(app: INestApplication, parts: Parts): void {
  type Arguments = [{ getMiddlewareCollection(key: string): Map<unknown, InstanceWrapper> }, Module, string]
  const loader = internal<object>(app, 'middlewareModule')
  intercept<Promise<void>, Arguments>(loader, 'loadConfiguration', async (configure, middleware, module, key) => {
    await configure()
    if (!('configure' in module.instance)) return
    for (const wrapper of middleware.getMiddlewareCollection(key).values()) await supply(wrapper, module, parts)
  })
}

async function supply(wrapper: InstanceWrapper, module: Module, { scan, late, replacements, unlisted }: Parts) {
  const built = classOf(wrapper)
  if (!built) return
  const written = writtenClassOf(built)
  const standIn = await runTask(late.standInFor(written))
  if (standIn && 'value' in standIn) {
    unlisted.add(written, () => standIn.value)
    replacements.put(wrapper, built === written ? standIn.value : excluding(built, standIn.value as NestMiddleware))
    return
  }
  const observe = standIn?.observe
  if (observe && built === written) onEachInstance(wrapper, observe)
  else if (observe) Object.setPrototypeOf(built.prototype, observe(Object.create(written.prototype)) as object)

  const dependencies = dependenciesOf(wrapper, scan.injector)
  unlisted.add(written, async request => {
    if (isSingleton(wrapper)) return asWritten(wrapper.instance, written, observe)
    const context = await request(late.requestPointAmong(written, dependencies))
    return asWritten(await scan.resolveMiddleware(wrapper, module, context), written, observe)
  })
  for (const dependency of dependencies) {
    const [value] = await runTask(late.missing(written, dependency))
    if (value !== undefined) replacements.provide(module, dependency.token, value)
  }
}

/**
 * The class that `configure()` named. For `exclude()`, Nest builds a subclass with the same name, whose `use` either
 * skips the request or calls `super.use`. The spies go between the two classes, so a skipped request is not recorded.
 */
function writtenClassOf(built: AnyClass): AnyClass {
  const parent: AnyClass = Object.getPrototypeOf(built)
  const addsOnlyUse = Object.getOwnPropertyNames(built.prototype).join() === 'constructor,use'
  return parent.name === built.name && addsOnlyUse ? parent : built
}

/** The routes hold the subclass's `use` by now, so the test can have the instance with the spy as its `use`. */
function asWritten(instance: object, written: AnyClass, observe: Observer | undefined): unknown {
  if (!observe || instance.constructor === written) return instance
  return observe(Object.setPrototypeOf(instance, written.prototype))
}

/** An object that skips the routes that the subclass excludes, and passes the other requests to the replacement. */
function excluding(subclass: AnyClass, replacement: NestMiddleware): object {
  const use: NestMiddleware['use'] = (...args) => replacement.use(...args)
  return Object.create(Object.setPrototypeOf(subclass.prototype, { use }))
}
