import { renderPage } from './graph-page.js'
import type { Reports } from './reports.js'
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
    if (error instanceof URIError) return plainAnswer(400, 'The path has a malformed escape.')
    return plainAnswer(500, describeFailure(error, reports))
  }
}

function describeFailure(error: unknown, reports: Reports): string {
  try {
    return reports.errorText(error)
  } catch {
    return 'The console failed, and cannot read the properties that it needs to mask the reason.'
  }
}

function json(status: number, data: unknown): Answer {
  return { status, type: 'application/json', body: `${JSON.stringify(data)}\n` }
}
