/** The tabs that only the live console has. */
import type { HealthReport, Json, PropertyReport, ResourceReport } from '../data.js'
import { badge, type Content, html, note, searchBox, setContent, table } from './dom.js'

const POLL_MILLISECONDS = 3000

const jsonLink = (path: string) => html('a', { class: 'json', href: `api/${path}` }, 'JSON')
const sheet = (heading: string, path: string, ...content: Content[]) =>
  html('div', { class: 'sheet' }, html('h2', {}, heading, jsonLink(path)), content)

/** The header's summary and the health tab, both kept current while the page is in sight. */
export function healthViews(first: HealthReport): { summary: HTMLElement; tab: HTMLElement } {
  const summary = html('a', { class: 'summary', href: '#health' })
  const details = html('div')
  const show = ({ state, status, indicators }: HealthReport) => {
    const look = status === 'healthy' ? 'good' : status === 'starting' ? 'plain' : 'bad'
    setContent(summary, state !== status && badge(state, 'plain'), badge(status, look))
    const rows = indicators.map(({ name, healthy, error }) => [
      name,
      healthy ? badge('healthy', 'good') : badge('unhealthy', 'bad'),
      error,
    ])
    const none =
      state === 'running'
        ? 'Nothing contributes a HealthIndicator.'
        : 'Indicators are asked only while the injector runs.'
    setContent(
      details,
      html(
        'dl',
        {},
        html('dt', {}, 'Lifecycle'),
        html('dd', {}, state),
        html('dt', {}, 'Status'),
        html('dd', {}, badge(status, look)),
      ),
      rows.length > 0 ? table(['Indicator', 'Status', 'Error'], rows) : note(none),
    )
  }
  const poll = async () => {
    try {
      if (!document.hidden) show(await (await fetch('api/health')).json())
    } catch {
      show({ state: 'unknown', status: 'unreachable', indicators: [] })
    }
    setTimeout(poll, POLL_MILLISECONDS)
  }
  show(first)
  setTimeout(poll, POLL_MILLISECONDS)
  return { summary, tab: sheet('Health', 'health', details) }
}

export function propertiesView(properties: readonly PropertyReport[]): HTMLElement {
  const list = html('div')
  const show = (matches: (text: string) => boolean) => {
    const rows = properties
      .filter(({ name, value = '', source = '' }) => matches(`${name} ${JSON.stringify(value)} ${source}`))
      .map(({ name, value, note: why, source, bridgedTo }) => [
        html('code', {}, name),
        value === undefined ? note(why) : dataView(value),
        note(bridgedTo !== undefined && ['bridged to ', html('code', {}, bridgedTo), ', '], source),
      ])
    setContent(list, rows.length > 0 ? table(['Name', 'Value', 'Source'], rows) : note('No properties.'))
  }
  show(() => true)
  return sheet('Properties', 'properties', searchBox('Search by name, value or source', show), list)
}

export function resourceView({ name, data = null, note: why, error }: ResourceReport): HTMLElement {
  const answer = why === undefined ? dataView(data) : note(`Its data is ${why}.`)
  const content = error === undefined ? answer : html('p', {}, badge('failed', 'bad'), ' ', error)
  return sheet(name, `resources/${encodeURIComponent(name)}`, content)
}

type JsonObject = { readonly [name: string]: Json }
const isObject = (data: Json): data is JsonObject => typeof data === 'object' && data !== null && !Array.isArray(data)

/** Shows a list of objects as a table with a column for each field, and an object as a list of its fields. */
function dataView(data: Json): Content {
  if (isObject(data) && Object.keys(data).length > 0)
    return html(
      'dl',
      {},
      Object.entries(data).map(([name, value]) => [html('dt', {}, name), html('dd', {}, dataView(value))]),
    )
  if (Array.isArray(data) && data.length > 0 && data.every(isObject)) {
    const rows = data.map(row => new Map(Object.entries(row)))
    const names = [...new Set(rows.flatMap(row => [...row.keys()]))]
    return table(
      names,
      rows.map(row => names.map(name => row.has(name) && dataView(row.get(name) ?? null))),
    )
  }
  return html('code', { class: 'value' }, typeof data === 'string' && data !== '' ? data : JSON.stringify(data))
}
