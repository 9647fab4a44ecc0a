import { InjigError } from '../inject/errors.js'
import { Injector } from '../inject/injector.js'
import { asyncProvider, isKeyLike, listOf } from '../inject/keys/keys.js'
import { printValue } from '../inject/keys/print-value.js'
import type { Key } from '../inject/keys/types.js'
import { bind } from '../inject/modules/bind.js'
import type { Module } from '../inject/modules/declarations.js'
import { defineModule } from '../inject/modules/module.js'
import { checkOptions, type OptionRules } from '../inject/options.js'
import { HealthCheck, LifecycleListener } from '../lifecycle/keys.js'
import { TITLE_RULE } from './graph-page.js'
import { AdminConsole, AdminResource } from './keys.js'
import { Reports } from './reports.js'
import { answerTo } from './routes.js'
import { type RunningServer, serve } from './server.js'

export interface AdminConsoleOptions {
  /**
   * The port to listen on, or 0 for any free port. It may also be a key to inject, such as
   * `config('admin.port', Number)`.
   */
  readonly port: number | Key<number>
  /** The address to listen on. 127.0.0.1 by default. */
  readonly host?: string
  /** Other names by which the console is reached, without a port. Requests to any others are refused. */
  readonly allowedHosts?: readonly string[]
  /** The page's heading. */
  readonly title?: string
  /** `'masked'`, the default, shows values but for what looks secret. `'hidden'` shows names and sources, and no value. */
  readonly values?: 'masked' | 'hidden'
}

const isPort = (value: unknown) => Number.isInteger(value) && Number(value) >= 0 && Number(value) <= 65_535
const isHost = (value: unknown) =>
  typeof value === 'string' && /^([\w.-]+|[\da-f.]*:[\da-f.]*:[\da-f:.]*)$/i.test(value)

const RULES: OptionRules = {
  port: [value => isPort(value) || (typeof value === 'object' && isKeyLike(value)), 'a whole number from 0 to 65535'],
  host: [isHost, "an address such as '0.0.0.0'"],
  allowedHosts: [value => Array.isArray(value) && value.every(isHost), "a list of names such as ['shop.internal']"],
  values: [value => value === 'masked' || value === 'hidden', "'masked' or 'hidden'"],
  ...TITLE_RULE,
}

/**
 * A module that serves a read-only web page of its injector's graph, health and configuration, for as long as the
 * injector runs. It listens on 127.0.0.1 unless you give a `host`.
 *
 * @example
 * ```ts
 * import { bind, createInjector } from 'injig'
 * import { adminConsole } from 'injig/admin'
 * import { PriceList } from './shop.js'
 *
 * await createInjector([adminConsole({ port: 8077 }), bind(PriceList)])
 * ```
 * @see docs/reference/admin.md#serve-a-live-console
 */
export function adminConsole(options: AdminConsoleOptions): Module {
  checkOptions(options, RULES, 'adminConsole()')
  const { port, host = '127.0.0.1', allowedHosts = [], title = 'Admin console', values } = options
  if (port === undefined) {
    const fix = 'Write: adminConsole({ port: 8077 }). Port 0 takes a free one.'
    throw new InjigError({ code: 'invalid-option', problem: 'adminConsole() needs a port', fix })
  }

  // The console gets its resources through a provider, since a resource may itself depend on the console.
  const resources = asyncProvider(listOf(AdminResource))
  const portKeys: [] | [Key<number>] = typeof port === 'number' ? [] : [port]
  return defineModule('admin console', [
    bind(AdminConsole)
      .toFactory(
        [Injector, HealthCheck, resources, ...portKeys],
        async (injector, healthCheck, getResources, ...[given = port]) => {
          checkOptions({ port: given }, RULES, 'adminConsole()')
          const subject = { injector, healthCheck, getResources, hidesValues: values === 'hidden' }
          const address = { port: given as number, host, allowedHosts }
          const server = await serve(address, path => answerTo(path, new Reports(subject), title))
          return new RunningConsole(server, getResources)
        },
      )
      .onStop(running => (running as RunningConsole).close()),
    // Listeners are built before eager objects, so the console is up during a slow start and a slow stop.
    bind(LifecycleListener)
      .intoList()
      .toFactory([AdminConsole], running => (running instanceof RunningConsole ? running : {})),
  ])
}

class RunningConsole implements AdminConsole, LifecycleListener {
  readonly url: string
  // These fields are private, so that logging or comparing a console does not walk all the injector's objects.
  readonly #server: RunningServer
  readonly #getResources: () => Promise<AdminResource[]>

  constructor(server: RunningServer, getResources: () => Promise<AdminResource[]>) {
    this.url = server.url
    this.#server = server
    this.#getResources = getResources
  }

  async onStarted(): Promise<void> {
    checkResources(await this.#getResources())
  }

  close(): Promise<void> {
    return this.#server.close()
  }
}

function checkResources(resources: readonly AdminResource[]): void {
  const names = new Set<string>()
  for (const resource of resources) {
    const { name, data } = resource
    const refuse = (problem: string, fix: string) => new InjigError({ code: 'invalid-binding', problem, fix })
    if (typeof name !== 'string' || /^\.{0,2}$/.test(name) || typeof data !== 'function')
      throw refuse(`${printValue(resource)} is not an AdminResource`, 'Give it a name and a method data().')
    if (names.has(name)) throw refuse(`two AdminResources are named ${JSON.stringify(name)}`, 'Rename one.')
    names.add(name)
  }
}
