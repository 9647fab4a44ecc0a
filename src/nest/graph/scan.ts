/** Nest's container between its two steps: the modules are read, and nothing is built yet. */
import { type ContextId, NestApplicationContext, type NestContainer } from '@nestjs/core'
import type { Injector } from '@nestjs/core/injector/injector.js'
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js'
import type { Module } from '@nestjs/core/injector/module.js'
import { Test, type TestingModule } from '@nestjs/testing'
import { InjigError } from '../../inject/errors.js'
import type { AnyClass } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { isPlainObject } from '../../mocks/identity.js'
import type { Root } from '../options.js'

export type { InstanceWrapper, Module }

export type NestToken = AnyClass | string | symbol

/** Stands for a request when a test asks for a request-scoped object itself. */
export interface RequestContext {
  readonly id: ContextId
  /** What `REQUEST` gives in it. */
  readonly request?: unknown
}

/** Nest gives each `{ provide: APP_GUARD }` and the like a token of its own. */
const GLOBAL_ENHANCER = /^(APP_[A-Z]+) \(UUID: /

export class Scan {
  /** A view of the container, which exists even if building fails. */
  readonly context: NestApplicationContext
  readonly injector: Injector
  readonly modules: readonly Module[]
  readonly root: Module

  private constructor(
    private readonly container: NestContainer,
    /** Lets Nest go on to build everything. */
    readonly compile: () => Promise<TestingModule>,
  ) {
    this.context = new NestApplicationContext(container)
    this.injector = internal(this.context, 'injector')
    this.modules = [...container.getModules().values()]
    // The first is Nest's own.
    this.root = this.modules[1] as Module
  }

  /** Each scan has a container of its own, so what is replaced in it changes no metadata. */
  static of(root: Root): Promise<Scan> {
    return new Promise((resolve, reject) => {
      const builder = Test.createTestingModule({})
      // As in production, the root is the first module. A module wrapped around it would be built for each test.
      internal(builder, 'module')
      Reflect.set(builder, 'module', root)
      const container = internal<NestContainer>(builder, 'container')
      intercept(builder, 'createInstancesOfDependencies', async build => {
        await new Promise<void>(resume => {
          const compile = () => {
            resume()
            return compiled
          }
          try {
            resolve(new Scan(container, compile))
          } catch (error) {
            reject(error)
          }
        })
        return build()
      })
      const compiled = builder.compile()
      compiled.catch(reject)
    })
  }

  /** The providers, enhancers and controllers. Nest 10 swaps them for copies as it builds, so they are not kept. */
  wrappers(modules = this.modules): InstanceWrapper[] {
    const all: InstanceWrapper[] = []
    for (const { providers, injectables, controllers } of modules) {
      all.push(...providers.values(), ...injectables.values(), ...controllers.values())
    }
    return all
  }

  answering(key: NestToken): InstanceWrapper[] {
    return this.wrappers().filter(wrapper => tokenOf(wrapper) === key || classOf(wrapper) === key)
  }

  resolve(wrapper: InstanceWrapper, { id, request }: RequestContext): Promise<unknown> {
    if (request !== undefined) this.context.registerRequestByContextId(request, id)
    return new NestApplicationContext(this.container, {}, wrapper.host).resolve(wrapper.token, id, { strict: true })
  }

  /** What a request for a token or class may mean: the nearest to the root module of those that answer to it. */
  candidates(key: NestToken): InstanceWrapper[] {
    const visible = visibleProviders(this.root, key)
    if (visible.length > 0) return visible
    const named = this.answering(key)
    const provided = named.filter(wrapper => !isEnhancer(wrapper))
    const byToken = provided.filter(wrapper => wrapper.token === key)
    // A guard has an instance in each module that uses it, though no module provides it.
    return byToken.length > 0 ? byToken : provided.length > 0 ? provided : named.slice(0, 1)
  }
}

/** The module's own provider of a token, or else those that its imports export. Nest injects the first. */
export function visibleProviders(module: Module, token: NestToken): InstanceWrapper[] {
  const own = module.providers.get(token)
  if (own) return [own]
  const found: InstanceWrapper[] = []
  const reached = new Set([...module.imports].filter(Boolean))
  for (const { providers, exports, imports } of reached) {
    const exported = exports.has(token) && providers.get(token)
    if (exported) found.push(exported)
    else for (const inner of imports) if (inner && exports.has(inner.metatype)) reached.add(inner)
  }
  return found
}

/** The token as it is written in the module. */
export function tokenOf({ token, subtype }: InstanceWrapper): NestToken {
  return ((subtype && typeof token === 'string' && GLOBAL_ENHANCER.exec(token)?.[1]) || token) as NestToken
}

export function printToken(token: NestToken): string {
  return printType({ kind: 'value', value: token })
}

/** The class that Nest builds for it, or that of an enhancer given as a value. */
export function classOf(wrapper: InstanceWrapper): AnyClass | undefined {
  if (wrapper.metatype) return wrapper.inject ? undefined : (wrapper.metatype as AnyClass)
  return isEnhancer(wrapper) ? classOfInstance(wrapper.instance) : undefined
}

export function classOfInstance(value: unknown): AnyClass | undefined {
  const isInstance = typeof value === 'object' && value !== null && !isPlainObject(value)
  return isInstance ? Object.getPrototypeOf(value).constructor : undefined
}

/** A guard, pipe, interceptor or filter. */
export function isEnhancer(wrapper: InstanceWrapper): boolean {
  return wrapper.subtype !== undefined
}

/** A member that Nest does not make public. Going on without it would leave an object real in silence. */
export function internal<T>(holder: object, name: string): T {
  const member: unknown = Reflect.get(holder, name)
  if (member !== undefined) return member as T
  throw new InjigError({
    code: 'unsupported-nest',
    problem: `this version of Nest has no ${holder.constructor.name}.${name}, which injig/nest relies on`,
    fix: 'Use Nest 10, 11 or 12, or a newer injig.',
  })
}

/** Wraps a method of one of Nest's objects, for that object alone. */
export function intercept<Result, Args extends unknown[] = unknown[]>(
  holder: object,
  name: string,
  around: (proceed: (...changed: Args | []) => Result, ...args: Args) => Result,
): void {
  const original = internal<(...args: unknown[]) => Result>(holder, name)
  Reflect.set(holder, name, function (this: object, ...args: Args) {
    return around((...changed) => original.apply(this, changed.length > 0 ? changed : args), ...args)
  })
}
