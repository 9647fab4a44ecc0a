import { connect, Server } from 'node:net'
import { bind, bindConfig, config, createInjector, HealthIndicator, override } from 'injig'
import { AdminConsole, AdminResource, adminConsole, graphPage } from 'injig/admin'
import { describe, expect, it, vi } from 'vitest'
import { send, startConsole } from './support.js'

const indicator = (name, check) => bind(HealthIndicator).intoList().toValue({ name, check })
const resource = (name, data) => bind(AdminResource).intoList().toValue({ name, data })
const fail = message => () => {
  throw new Error(message)
}

describe('the server', () => {
  it('listens on 127.0.0.1 alone, until the injector stops, even with a connection open', async () => {
    using listen = vi.spyOn(Server.prototype, 'listen')
    const { injector, url } = await startConsole()
    const { port } = new URL(url)
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:[1-9]\d*$/)
    expect(listen.mock.contexts.map(server => server.address().address)).toEqual(['127.0.0.1'])
    const idle = connect(Number(port), '127.0.0.1').on('error', () => {})
    expect((await send(url)).headers['content-type']).toBe('text/html; charset=utf-8')
    await injector.shutdown()
    await expect(send(url)).rejects.toThrow('ECONNREFUSED')
    idle.destroy()
  })

  it('is up while other objects start and stop', async () => {
    const seen = []
    const look = async ({ url }) => {
      const { health, resources } = JSON.parse((await send(`${url}/api`)).body)
      seen.push([health.state, health.status, resources.length])
    }
    const slow = bind('slow').toFactory([AdminConsole], admin => ({ url: admin.url }))
    const { injector, url } = await startConsole([slow.onStart(look).onStop(look).in('eager'), resource('a', () => 1)])
    await look({ url })
    await injector.shutdown()
    expect(seen).toEqual([
      ['starting', 'starting', 0],
      ['running', 'healthy', 1],
      ['stopping', 'out-of-service', 0],
    ])
  })

  it('frees its port when the start fails', async () => {
    let url
    const failing = bind('failing').toFactory([AdminConsole], admin => {
      url = admin.url
      throw new Error('no database')
    })
    await expect(createInjector([adminConsole({ port: 0 }), failing.in('eager')])).rejects.toThrow('no database')
    await expect(send(url)).rejects.toThrow('ECONNREFUSED')
  })

  it('takes its port from a key, and says if that is taken', async () => {
    const { port } = new URL((await startConsole()).url)
    const starting = createInjector([adminConsole({ port: config('port', Number) }), bindConfig({ port })])
    await expect(starting).rejects.toThrow(`the admin console cannot listen on port ${port} of 127.0.0.1`)
  })

  it('can be replaced by an override, as in a test', async () => {
    const { port } = new URL((await startConsole()).url)
    await using injector = await createInjector(
      override(adminConsole({ port: Number(port) })).with(adminConsole({ port: 0 })),
    )
    expect((await send((await injector.get(AdminConsole)).url)).status).toBe(200)
  })

  it('listens where it is told', async () => {
    const { url, json } = await startConsole([], { host: 'localhost' })
    expect([new URL(url).hostname, (await json('/api/health')).state]).toEqual(['localhost', 'running'])
  })

  it('answers only to its own names', async () => {
    const { url } = await startConsole([], { allowedHosts: ['Shop.test'] })
    const statusesFor = hosts =>
      Promise.all(hosts.map(async host => (await send(`${url}/api`, { headers: { host } })).status))
    const own = ['localhost:1', 'LOCALHOST', '127.0.0.1', '[::1]:80', 'shop.test:9000']
    const foreign = [
      'other.test',
      'localhost.other.test',
      '127.0.0.1.other.test',
      'other.test@localhost',
      'localhost:1@other.test',
      '192.0.2.1',
    ]
    expect(await statusesFor(own)).toEqual(own.map(() => 200))
    expect(await statusesFor(foreign)).toEqual(foreign.map(() => 403))
  })

  it.each([
    ['HEAD', '/', 200],
    ['GET', '/api/health?x=1', 200],
    ['POST', '/api', 405],
    ['DELETE', '/', 405],
    ['GET', '/package.json', 404],
    ['GET', '/api/resources/none', 404],
    ['GET', '/api/resources/%zz', 400],
  ])('answers %s %s with %i', async (method, path, status) => {
    expect((await send((await startConsole()).url + path, { method })).status).toBe(status)
  })

  it.each([
    [{}, 'needs a port'],
    [{ port: '80' }, 'port must be a whole number'],
    [{ port: 70_000 }, 'port must be a whole number'],
    [{ port: 0, host: '' }, 'host must be an address'],
    [{ port: 0, allowedHosts: ['shop.test:80'] }, 'allowedHosts must be'],
    [{ prot: 0 }, 'has no option "prot"'],
  ])('refuses the options %j', (options, problem) => {
    expect(() => adminConsole(options)).toThrow(problem)
  })
})

it('asks each health indicator at each request', async () => {
  let isUp = true
  const { json } = await startConsole([indicator('disk', () => isUp), indicator('mail', fail('no route'))])
  expect((await json('/api/health')).indicators[0]).toEqual({ name: 'disk', healthy: true })
  isUp = false
  expect(await json('/api/health')).toEqual({
    state: 'running',
    status: 'unhealthy',
    indicators: [
      { name: 'disk', healthy: false },
      { name: 'mail', healthy: false, error: 'no route' },
    ],
  })
})

it('gives the same data in the page, at /api and in parts', async () => {
  const { url, json } = await startConsole([
    bindConfig({ a: 1 }),
    indicator('disk', () => true),
    resource('b', () => 2),
  ])
  const all = await json('/api')
  expect(JSON.parse(/application\/json">(.*?)<\/script>/.exec((await send(url)).body)[1])).toEqual(all)
  expect(Object.keys(all)).toEqual(['graph', 'health', 'properties', 'resources'])
  for (const [part, data] of Object.entries(all)) expect(await json(`/api/${part}`)).toEqual(data)
})

it('leaves out of the graph the properties that nothing needs', async () => {
  const { json } = await startConsole([
    bindConfig({ unused: 1, used: 2 }),
    bind('user').toFactory([config('used')], () => 1),
  ])
  const { nodes } = await json('/api/graph')
  expect(nodes.filter(node => node.key.includes('unused'))).toEqual([])
  const user = nodes.find(node => node.key === "'user'")
  expect(user.dependencies.map(id => nodes[id].key)).toEqual(["Config<'used', string>"])
})

describe('a resource', () => {
  it('may be a class that needs the console, by its type', async () => {
    class Links implements AdminResource {
      readonly name = 'Links / é'
      #reads = 0
      constructor(private readonly admin: AdminConsole) {}
      async data() {
        return { self: this.admin.url, reads: ++this.#reads }
      }
    }
    const { url, json } = await startConsole([bind<AdminResource>().intoList().to(Links)])
    await json('/api')
    expect((await json(`/api/resources/${encodeURIComponent('Links / é')}`)).data).toEqual({ self: url, reads: 2 })
  })

  it('shows maps, sets, dates and big numbers', async () => {
    const data = { map: new Map([[1, new Set(['a'])]]), date: new Date(0), big: 1n, error: new Error('late') }
    expect((await (await startConsole([resource('a', () => data)])).json('/api/resources/a')).data).toEqual({
      map: { 1: ['a'] },
      date: '1970-01-01T00:00:00.000Z',
      big: '1',
      error: 'Error: late',
    })
  })

  it('that fails, hangs or contains itself leaves the others readable', async () => {
    const loop = new Map()
    loop.set('self', loop)
    const { url, json } = await startConsole([
      resource('fails', fail('no rows')),
      resource('hangs', () => new Promise(() => {})),
      resource('loops', () => loop),
      resource('works', () => [1]),
    ])
    expect(await json('/api/resources')).toEqual([
      { name: 'fails', error: 'no rows' },
      { name: 'hangs', error: 'no answer within 2000 ms' },
      { name: 'loops', error: expect.stringContaining('circular') },
      { name: 'works', data: [1] },
    ])
    expect((await send(`${url}/api/resources/fails`)).status).toBe(500)
  })

  it.each([
    [[resource('a', () => 1), resource('a', () => 2)], 'two AdminResources are named "a"'],
    [[resource('', () => 1)], 'is not an AdminResource'],
    [[resource('a', 1)], 'is not an AdminResource'],
  ])('that cannot be shown fails the start (%#)', async (modules, problem) => {
    await expect(startConsole(modules)).rejects.toThrow(problem)
  })
})

it('refuses to draw what is not an injector', () => {
  expect(() => graphPage(createInjector())).toThrow('an instance of Promise, which is not an injector')
})
