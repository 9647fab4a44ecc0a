import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'

it('runs the explicit form with no build step, across the ESM and CommonJS copies', async () => {
  const script = `
    import { createRequire } from 'node:module'
    import * as esm from 'injig'
    const cjs = createRequire(import.meta.url)('injig')
    const Greeting = cjs.token('Greeting')
    class Greeter {
      static inject = [esm.named('formal', Greeting)]
      constructor(greeting) { this.greeting = greeting }
    }
    const module = cjs.defineModule('words', [esm.bind(Greeting).named('formal').toValue('Good day')])
    const injector = await esm.createInjector(cjs.override(module).with(cjs.bind(Greeter)))
    console.log((await injector.get(Greeter)).greeting)
    const error = await cjs.createInjector([module, cjs.bind(Greeting).named('formal').toValue('Hi')]).catch(error => error)
    console.log(error instanceof esm.InjigError, error.at)`
  const { output } = await createProject({ 'main.mjs': script }).node(['main.mjs'])
  expect(output).toBe('Good day\ntrue main.mjs:10 (module "words") and main.mjs:13\n')
})

it.each(['SIGINT', 'SIGTERM'])('shuts down on %s, and lets the process end', async signal => {
  const script = `
    import { bind, createInjector } from 'injig'
    import { shutdownOnSignals } from 'injig/node'
    const work = bind('work').in('eager').toFactory(() => setInterval(() => {}, 1000)).onStop(clearInterval)
    const injector = await createInjector([work, shutdownOnSignals(), shutdownOnSignals()])
    process.kill(process.pid, '${signal}')
    await injector.terminated
    console.log(injector.state, process.listenerCount('SIGINT') + process.listenerCount('SIGTERM'))`
  expect(await createProject({ 'main.mjs': script }).node(['main.mjs'])).toEqual({ status: 0, output: 'stopped 0\n' })
})
