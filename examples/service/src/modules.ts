import {
  bind,
  bindConfig,
  bridge,
  config,
  defineModule,
  HealthIndicator,
  intercept,
  LifecycleListener,
  listOf,
  type Module,
  privateModule,
  when,
} from 'injig'
import { AdminResource, adminConsole } from 'injig/admin'
import { configFile } from 'injig/node'
import { Announcer, type ServiceRegistry } from './announcer.js'
import { Database } from './database.js'
import { Server } from './server.js'
import { Orders, Stock } from './stores.js'

const Settings = bindConfig(configFile(new URL('../service.properties', import.meta.url)))

/** A store with a database of its own, whose `save…` methods each run in a transaction on that database. */
function storeModule(name: string, store: typeof Orders | typeof Stock): Module {
  return privateModule(
    [
      bridge(config('db.url')).to(config(`${name}.db.url`)),
      bind(Database),
      bind<Orders | Stock>(store),
      intercept({ key: store, method: /^save/ }, (call, database: Database) => database.inTransaction(call.proceed)),
      bind(HealthIndicator)
        .intoList()
        .toFactory((database: Database) => ({ name, check: () => database.isUp() })),
    ],
    { expose: [store, listOf(HealthIndicator)] },
  )
}

export const StorageModule = defineModule('storage', [
  Settings,
  storeModule('orders', Orders),
  storeModule('stock', Stock),
])

/** On a developer's machine there is no registry to tell. */
const LocalModule = bind<ServiceRegistry>().toValue({
  announce: async url => console.log(`Listening on ${url}`),
  withdraw: async () => {},
})

const AdminModule = [
  adminConsole({ port: config('admin.port', Number), title: 'Order service' }),
  bind(AdminResource)
    .intoList()
    .toFactory((stock: Stock) => ({ name: 'Stock', data: () => stock.counts() })),
]

export const ServiceModule = defineModule('service', [
  StorageModule,
  AdminModule,
  bind(Server).in('eager'),
  bind(LifecycleListener).intoList().to(Announcer),
  when(env => env.profiles.has('local'), LocalModule),
])
