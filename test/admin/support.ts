import { request } from 'node:http'
import { bind, createInjector, token } from 'injig'
import { AdminConsole, adminConsole } from 'injig/admin'
import { onTestFinished } from 'vitest'

/** An injector with a console on a free port, stopped after the test. */
export async function startConsole(modules = [], options = {}) {
  const injector = await createInjector([adminConsole({ port: 0, ...options }), modules])
  onTestFinished(() => injector.shutdown())
  const { url } = await injector.get(AdminConsole)
  return { injector, url, json: async path => JSON.parse((await send(url + path)).body) }
}

/** Unlike `fetch`, this can set the Host header. */
export function send(url, options = {}) {
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { agent: false, ...options }, async response => {
      const body = Buffer.concat(await response.toArray()).toString()
      resolve({ status: response.statusCode, headers: response.headers, body })
    })
    outgoing.on('error', reject).end()
  })
}

/** Eager objects named `Part0`, `Part1` and so on. `needsOf` gives the numbers of the earlier ones that each needs. */
export function parts(count, needsOf, make = _number => ({})) {
  const keys = Array.from({ length: count }, (_, number) => token(`Part${number}`))
  return keys.map((key, number) =>
    bind(key)
      .toFactory(
        needsOf(number).map(other => keys[other]),
        () => make(number),
      )
      .in('eager'),
  )
}

/** Ten layers of a hundred. Each part needs two of the layer before, and the first part of all. */
export const thousandParts = make =>
  parts(1000, n => (n < 100 ? [] : [0, ...[7, 31].map(step => n - 100 - (n % 100) + ((n * step) % 100))]), make)
