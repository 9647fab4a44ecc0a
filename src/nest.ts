/** `injig/nest`: a real NestJS application for each test, with parts replaced. */
import type { INestApplication } from '@nestjs/common'
import { InjigError, messageOf } from './inject/errors.js'
import { declare, type Module, type ModuleDeclaration } from './inject/modules/declarations.js'
import { placeOfCall } from './inject/place.js'
import { readGraph } from './nest/graph/graph.js'
import { checkNestOptions, type NestModuleDefinition, type NestModuleOptions, rootOf } from './nest/options.js'
import { Bindings } from './nest/plan/bindings.js'
import { KeyedGraph } from './nest/plan/keyed-graph.js'

export type { NestModuleDefinition, NestModuleOptions }

/**
 * A module that holds a real Nest application, which Nest builds for each test. The test takes the application or any
 * of its providers as parameters, and replaces providers with `Mocked` parameters and bindings.
 *
 * @example
 * ```ts
 * import { nestModule } from 'injig/nest'
 * import { harness } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import { PriceList } from './shop.js'
 *
 * const ShopModule = nestModule({ providers: [PriceList] })
 * const { it } = harness({ modules: ShopModule })
 *
 * it('gets a provider', (prices: PriceList) => {
 *   expect(prices.total(['tea'])).toBe(350)
 * })
 * ```
 * @see docs/reference/nest.md
 */
export function nestModule<App extends INestApplication = INestApplication>(
  definition: NestModuleDefinition,
  options: NestModuleOptions<App> = {},
): ModuleDeclaration {
  const root = rootOf(definition)
  checkNestOptions(options)
  const place = placeOfCall(nestModule)
  let loading: Promise<void> | undefined
  let read = (): Module => []

  async function load() {
    try {
      const keyed = new KeyedGraph(await readGraph(root, options as NestModuleOptions))
      const { module } = new Bindings({ root, options: options as NestModuleOptions, keyed }, place)
      read = () => module
    } catch (cause) {
      const problem = `Nest cannot read the modules: ${messageOf(cause)}`
      read = () => {
        throw cause instanceof InjigError ? cause : new InjigError({ code: 'load-failed', problem, at: place(), cause })
      }
    }
  }
  return declare({ kind: 'deferred', load: () => (loading ??= load()), read: () => read() })
}
