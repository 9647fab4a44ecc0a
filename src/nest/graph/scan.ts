/**
 * `NestFactory.create` scans the modules and then builds their providers. A `Scan` is Nest's container between those two
 * steps, which is where a test's replacements go in. It is set up from the same parts as `NestFactory` uses.
 */
import { Logger, type NestApplicationOptions } from '@nestjs/common'
import {
  ApplicationConfig,
  type ContextId,
  GraphInspector,
  MetadataScanner,
  NestApplicationContext,
  NestContainer,
} from '@nestjs/core'
import { Injector } from '@nestjs/core/injector/injector.js'
import { InstanceLoader } from '@nestjs/core/injector/instance-loader.js'
import { NoopGraphInspector } from '@nestjs/core/inspector/noop-graph-inspector.js'
import { UuidFactory, UuidFactoryMode } from '@nestjs/core/inspector/uuid-factory.js'
import { DependenciesScanner } from '@nestjs/core/scanner.js'
import { TestingModule } from '@nestjs/testing'
import { TestingLogger } from '@nestjs/testing/services/testing-logger.service.js'
import type { NestModuleOptions, Root } from '../options.js'
import { omitModules } from './omit.js'
import {
  answersTo,
  type InstanceWrapper,
  isEnhancer,
  type Module,
  type NestToken,
  visibleProviders,
} from './wrappers.js'

/** Stands for a request when a test asks for a request-scoped object itself. */
export interface RequestContext {
  readonly id: ContextId
  /** What `@Inject(REQUEST)` receives in this request. */
  readonly request?: unknown
}

export class Scan {
  readonly testingModule: TestingModule
  /** The injector that builds the application's singletons. */
  readonly injector: Injector
  readonly modules: readonly Module[]
  readonly root: Module

  private constructor(
    readonly container: NestContainer,
    private readonly scanner: DependenciesScanner,
    private readonly inspector: GraphInspector,
    config: ApplicationConfig,
  ) {
    this.modules = [...container.getModules().values()]
    const [nestsOwn, root] = this.modules as [Module, Module]
    this.root = root
    this.testingModule = new TestingModule(container, inspector, nestsOwn, config)
    const { snapshot, instrument } = container.contextOptions ?? {}
    this.injector = new Injector({ preview: false, snapshot, instanceDecorator: instrument?.instanceDecorator })
  }

  /** Each scan has a container of its own, so replacing something in it changes no class's metadata. */
  static async of(root: Root, { appOptions, omit = [] }: NestModuleOptions): Promise<Scan> {
    // As under @nestjs/testing, Nest logs nothing but errors.
    Logger.overrideLogger(new TestingLogger())
    UuidFactory.mode = appOptions?.snapshot ? UuidFactoryMode.Deterministic : UuidFactoryMode.Random
    const config = new ApplicationConfig()
    // In a preview Nest constructs nothing, so a test would get empty objects.
    const options: NestApplicationOptions = { ...appOptions, preview: false }
    const container = new NestContainer(config, options)
    const inspector = appOptions?.snapshot ? new GraphInspector(container) : NoopGraphInspector
    const scanner = new DependenciesScanner(container, new MetadataScanner(), inspector, config)
    const checkOmitted = omit.length > 0 ? omitModules(omit, scanner, container) : undefined
    await scanner.scan(root as Parameters<DependenciesScanner['scan']>[0])
    checkOmitted?.()
    const scan = new Scan(container, scanner, inspector, config)
    // Nest 12 imports Express and @nestjs/microservices here, as it cannot `require` them when they are needed.
    await (scan.testingModule as { preloadLazyPackages?(): Promise<void> }).preloadLazyPackages?.()
    return scan
  }

  /** Has Nest construct every singleton, in its own order. */
  createInstances(): Promise<void> {
    return new InstanceLoader(this.container, this.injector, this.inspector).createInstancesOfDependencies()
  }

  /** Has Nest take the objects that are provided as `APP_GUARD` and the like. Replacing those has no effect afterwards. */
  applyGlobalEnhancers(): void {
    this.scanner.applyApplicationProviders()
  }

  /** The providers, enhancers and controllers. Do not keep the list: Nest 10 swaps wrappers for copies as it builds. */
  wrappers(modules = this.modules): InstanceWrapper[] {
    const all: InstanceWrapper[] = []
    for (const { providers, injectables, controllers } of modules) {
      all.push(...providers.values(), ...injectables.values(), ...controllers.values())
    }
    return all
  }

  /** The wrappers, in every module, that a token or class names. */
  answering(key: NestToken): InstanceWrapper[] {
    return this.wrappers().filter(wrapper => answersTo(wrapper, each => each === key))
  }

  /** The instance that a request-scoped or transient wrapper has for one request. */
  resolve(wrapper: InstanceWrapper, { id, request }: RequestContext): Promise<unknown> {
    if (request !== undefined) this.container.registerRequestProvider(request, id)
    return new NestApplicationContext(this.container, {}, wrapper.host).resolve(wrapper.token, id, { strict: true })
  }

  /** The same for middleware, which `resolve` does not find. */
  resolveMiddleware(wrapper: InstanceWrapper, module: Module, { id, request }: RequestContext): Promise<object> {
    if (request !== undefined) this.container.registerRequestProvider(request, id)
    return new Injector().loadPerContext(wrapper.instance, module, module.middlewares, id)
  }

  /** The wrappers that a test may mean by a token or class. Those that the root module sees come before all others. */
  candidates(key: NestToken): InstanceWrapper[] {
    const visible = visibleProviders(this.root, key)
    if (visible.length > 0) return visible
    const named = this.answering(key)
    const provided = named.filter(wrapper => !isEnhancer(wrapper))
    const byToken = provided.filter(wrapper => wrapper.token === key)
    // A guard has an instance in each module that uses it, though no module provides it. The test gets the first.
    return byToken.length > 0 ? byToken : provided.length > 0 ? provided : named.slice(0, 1)
  }
}
