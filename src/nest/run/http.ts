/** The HTTP application, and the parts of it that show only as it is made: `setup`'s enhancers, and middleware. */
import type { INestApplication, NestMiddleware } from '@nestjs/common'
import { type AbstractHttpAdapter, type ApplicationConfig, ExternalContextCreator } from '@nestjs/core'
import type { TestingModule } from '@nestjs/testing'
import type { AnyClass } from '../../metadata/model.js'
import { isClass } from '../../mocks/identity.js'
import { type Dependency, dependenciesOf } from '../graph/graph.js'
import {
  classOf,
  classOfInstance,
  type InstanceWrapper,
  intercept,
  internal,
  type Module,
  type Scan,
} from '../graph/scan.js'
import type { NestModuleOptions } from '../options.js'
import { inheritSpies, shareSpies, throughSpies } from './spies.js'

/** What the test has for the things that no plan could foresee. */
export interface LateSupplies {
  /** The test's mock, spy or binding of a class, if it has one. */
  standInFor(value: AnyClass): Promise<{ readonly value: unknown; readonly isSpy: boolean } | undefined>
  /** Gives a module what one of its classes needs, if no module provides it. */
  provideIfMissing(module: Module, consumer: AnyClass, dependency: Omit<Dependency, 'provider'>): Promise<void>
}

export async function createHttpApplication(
  compiled: TestingModule,
  { adapter, appOptions }: NestModuleOptions,
): Promise<INestApplication> {
  if (!adapter) return compiled.createNestApplication(appOptions)
  const made = isClass(adapter) ? Reflect.construct(adapter, []) : await Reflect.apply(adapter, undefined, [])
  return compiled.createNestApplication(made as AbstractHttpAdapter, appOptions)
}

/** Fastify routes nothing until its plugins have loaded. */
export async function whenReady(app: INestApplication): Promise<void> {
  const adapter = app.getHttpAdapter()
  if (adapter.getType() === 'fastify') await adapter.getInstance().ready()
}

/** Swaps the enhancers that were made with `new`, as Nest collects them for each route. */
export async function replaceEnhancerInstances(
  app: INestApplication,
  inDecorators: readonly object[],
  late: LateSupplies,
): Promise<void> {
  const config = internal<ApplicationConfig>(app, 'config')
  const globals = [config.getGlobalGuards(), config.getGlobalPipes(), config.getGlobalInterceptors()]
  const standIns = new Map<unknown, unknown>()
  for (const instance of [...globals.flat(), ...config.getGlobalFilters(), ...inDecorators]) {
    const value = classOfInstance(instance)
    const found = value && (await late.standInFor(value))
    if (!found) continue
    const { value: given, isSpy } = found
    if (given !== instance) standIns.set(instance, isSpy ? throughSpies(instance, given as object) : given)
  }
  if (standIns.size === 0) return

  const routes = internal<object>(app, 'routesResolver')
  const http = internal<object>(internal(routes, 'routerExplorer'), 'executionContextCreator')
  const external = app.get(ExternalContextCreator)
  const collectors = [
    ...[http, external].flatMap(each =>
      ['guards', 'pipes', 'interceptors'].map(kind => internal<object>(each, `${kind}ContextCreator`)),
    ),
    internal<object>(routes, 'routerExceptionsFilter'),
    internal<object>(external, 'filtersContextCreator'),
  ]
  for (const collector of collectors) {
    intercept<unknown, [unknown[] | undefined, ...unknown[]]>(
      collector,
      'createConcreteContext',
      (collect, listed, ...rest) =>
        collect(
          listed?.map(each => standIns.get(each) ?? each),
          ...rest,
        ),
    )
  }
}

/** Modules name their middleware only now, in `configure()`. */
export function supplyMiddleware(
  app: INestApplication,
  scan: Scan,
  late: LateSupplies,
  replace: (wrapper: InstanceWrapper, value: unknown) => void,
): void {
  type Arguments = [{ getMiddlewareCollection(key: string): Map<unknown, InstanceWrapper> }, Module, string]
  const loader = internal<object>(app, 'middlewareModule')
  intercept<Promise<void>, Arguments>(loader, 'loadConfiguration', async (configure, middleware, module, key) => {
    await configure()
    if (!('configure' in module.instance)) return
    for (const wrapper of middleware.getMiddlewareCollection(key).values()) {
      const built = classOf(wrapper)
      if (!built) continue
      const consumer = writtenMiddleware(built)
      const standIn = await late.standInFor(consumer)
      if (standIn && !standIn.isSpy) {
        replace(wrapper, built === consumer ? standIn.value : excluding(built, standIn.value as NestMiddleware))
        continue
      }
      if (standIn && built === consumer) shareSpies(standIn.value, [wrapper])
      else if (standIn) inheritSpies(standIn.value as object, built)
      for (const dependency of dependenciesOf(wrapper, scan.injector)) {
        await late.provideIfMissing(module, consumer, dependency)
      }
    }
  })
}

/** For `exclude()`, each application gets a subclass of the same name, whose `use` skips routes or calls `super.use`. */
function writtenMiddleware(built: AnyClass): AnyClass {
  const parent: AnyClass = Object.getPrototypeOf(built)
  const addsOnlyUse = Object.getOwnPropertyNames(built.prototype).join() === 'constructor,use'
  return parent.name === built.name && addsOnlyUse ? parent : built
}

/** An object that skips the routes that the subclass excludes, and leaves the others to the replacement. */
function excluding(subclass: AnyClass, replacement: NestMiddleware): object {
  const use: NestMiddleware['use'] = (...args) => replacement.use(...args)
  return Object.create(Object.setPrototypeOf(subclass.prototype, { use }))
}
