import { once } from 'node:events'
import { createServer, type IncomingMessage } from 'node:http'
import { type AddressInfo, isIPv6 } from 'node:net'
import { InjigError, messageOf } from '../inject/errors.js'

export interface Answer {
  readonly status?: number
  readonly type: 'text/html' | 'application/json' | 'text/plain'
  readonly body: string
}

export interface Address {
  readonly port: number
  readonly host: string
  readonly allowedHosts: readonly string[]
}

export interface RunningServer {
  readonly url: string
  close(): Promise<void>
}

const LOOPBACK_NAMES = ['localhost', '127.0.0.1', '::1']
const WILDCARDS: Partial<Record<string, string>> = { '0.0.0.0': '127.0.0.1', '::': '::1' }

const HEADERS = {
  allow: 'GET, HEAD',
  'cache-control': 'no-store',
  'content-security-policy': "frame-ancestors 'none'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
}

export function plainAnswer(status: number, message: string): Answer {
  return { status, type: 'text/plain', body: `${message}\n` }
}

/** A read-only HTTP server that answers only to its own names. `answer` is given a request's path, and never rejects. */
export async function serve(address: Address, answer: (path: string) => Promise<Answer>): Promise<RunningServer> {
  const names = new Set([...LOOPBACK_NAMES, address.host, ...address.allowedHosts].map(name => name.toLowerCase()))
  const server = createServer(async (request, response) => {
    const { status = 200, type, body } = refusalOf(request, names) ?? (await answer(request.url?.split('?')[0] ?? '/'))
    response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body)
  })
  try {
    await once(server.listen(address.port, address.host), 'listening')
  } catch (cause) {
    throw new InjigError({
      code: 'start-failed',
      problem: `the admin console cannot listen on port ${address.port} of ${address.host}: ${messageOf(cause)}`,
      fix: 'Choose another port or host. Port 0 takes a free one.',
      cause,
    })
  }

  const bound = server.address() as AddressInfo
  const host = WILDCARDS[bound.address] ?? address.host
  return {
    url: `http://${isIPv6(host) ? `[${host}]` : host}:${bound.port}`,
    async close() {
      const closed = once(server.close(), 'close')
      server.closeAllConnections()
      await closed
    },
  }
}

/**
 * Refuses a request whose Host header is not one of the console's names. Otherwise any web site could point its own
 * domain at 127.0.0.1 (DNS rebinding) and read the console from a visitor's browser. The header's port is not compared,
 * since a tunnel or a container changes it.
 */
function refusalOf({ headers, method, socket }: IncomingMessage, names: ReadonlySet<string>): Answer | undefined {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/.exec(headers.host?.toLowerCase() ?? '') ?? []
  const name = bracketed ?? plain
  if (!name || !(names.has(name) || name === socket.localAddress?.replace(/^::ffff:/, '')))
    return plainAnswer(
      403,
      "This host name is not the console's. To allow it, add it to adminConsole({ allowedHosts }).",
    )
  return method === 'GET' || method === 'HEAD' ? undefined : plainAnswer(405, 'The console is read-only.')
}
