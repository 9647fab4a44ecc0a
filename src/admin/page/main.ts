import type { PageData } from '../data.js'
import { healthViews, propertiesView, resourceView } from './console-views.js'
import { html, setContent } from './dom.js'
import { GraphIndex } from './graph-index.js'
import { GraphView } from './graph-view.js'
import { actAsLayoutWorker } from './layout.js'
import { timelineView } from './timeline.js'

interface Tab {
  /** What follows `#` in the address, which is how a reload and the Back button keep their place. */
  readonly address: string
  readonly label: string
  readonly view: HTMLElement
}

function showPage(data: PageData): void {
  const graph = new GraphIndex(data.graph, 'failure' in data ? data.failure : undefined)
  const graphView = new GraphView(graph)
  const graphTab = { address: 'graph', label: 'Graph', view: graphView.element }
  const tabs: Tab[] = [graphTab, { address: 'timeline', label: 'Timeline', view: timelineView(graph) }]
  let summary: HTMLElement | undefined
  if ('health' in data) {
    const health = healthViews(data.health)
    summary = health.summary
    tabs.push(
      { address: 'health', label: 'Health', view: health.tab },
      { address: 'properties', label: 'Properties', view: propertiesView(data.properties) },
      ...data.resources.map(resource => ({
        address: `resources/${encodeURIComponent(resource.name)}`,
        label: resource.name,
        view: resourceView(resource),
      })),
    )
  }

  const [nav, main] = [html('nav'), html('main')]
  const heading = html('h1', { title: document.title }, document.title)
  document.body.append(html('header', {}, html('span', { class: 'brand' }, 'injig'), heading, nav, summary), main)

  const follow = () => {
    const current = tabs.find(tab => location.hash === `#${tab.address}`) ?? graphTab
    const link = (tab: Tab) =>
      html(
        'a',
        { class: 'tab', href: `#${tab.address}`, 'aria-current': tab === current ? 'page' : undefined },
        tab.label,
      )
    if (main.firstChild !== current.view) {
      setContent(nav, tabs.map(link))
      setContent(main, current.view)
    }
    if (current === graphTab) graphView.choose(graph.nodes[Number(/^#graph\/(\d+)$/.exec(location.hash)?.[1])])
  }
  addEventListener('hashchange', follow)
  follow()
}

if (typeof document === 'undefined') actAsLayoutWorker()
else showPage(JSON.parse(document.getElementById('data')?.textContent ?? ''))
