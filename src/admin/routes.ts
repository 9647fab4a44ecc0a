import { messageOf } from '../inject/errors.js'
import { renderPage } from './graph-page.js'
import type { Reports } from './reports.js'
import { maskText } from './secrets.js'
import { type Answer, plainAnswer } from './server.js'

const RESOURCE = '/api/resources/'

const JSON_ROUTES = new Map<string, (reports: Reports) => unknown>([
  ['/api', reports => reports.all()],
  ['/api/graph', reports => reports.graph()],
  ['/api/health', reports => reports.health()],
  ['/api/properties', reports => reports.properties()],
  ['/api/resources', reports => reports.resources()],
])

export async function answerTo(path: string, reports: Reports, title: string): Promise<Answer> {
  try {
    if (path === '/') return { type: 'text/html', body: renderPage(title, await reports.all()) }
    const route = JSON_ROUTES.get(path)
    if (route) return json(200, await route(reports))
    const [resource] = path.startsWith(RESOURCE)
      ? await reports.resources(decodeURIComponent(path.slice(RESOURCE.length)))
      : []
    if (resource) return json(resource.error === undefined ? 200 : 500, resource)
    return plainAnswer(404, `There is nothing here. Try: /, ${[...JSON_ROUTES.keys()].join(', ')}, ${RESOURCE}<name>`)
  } catch (error) {
    return plainAnswer(error instanceof URIError ? 400 : 500, maskText(messageOf(error)))
  }
}

function json(status: number, data: unknown): Answer {
  return { status, type: 'application/json', body: `${JSON.stringify(data)}\n` }
}
