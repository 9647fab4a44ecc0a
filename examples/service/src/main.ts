import { createInjector } from 'injig'
import { AdminConsole } from 'injig/admin'
import { shutdownOnSignals } from 'injig/node'
import { ServiceModule } from './modules.js'

const injector = await createInjector([ServiceModule, shutdownOnSignals()], { profiles: ['local'] })
console.log(`Admin console on ${(await injector.get(AdminConsole)).url}`)
await injector.terminated
