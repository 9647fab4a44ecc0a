import { EventEmitter, once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { pathToFileURL } from 'node:url'
import {
  bind,
  bindConfig,
  createInjector,
  HealthIndicator,
  type Injector,
  listOf,
  privateModule,
  provider,
  token,
} from 'injig'
import { AdminResource, graphPage } from 'injig/admin'
import { harness, type Mocked, type Spied } from 'injig/vitest'
import { expect, it } from 'vitest'
import { scratchFolder } from '../support/project.js'
import { open } from './browser.js'
import { parts, startConsole, thousandParts } from './support.js'

function openGraph(injector, options?) {
  const path = join(scratchFolder(), 'graph.html')
  writeFileSync(path, graphPage(injector, options))
  return open(pathToFileURL(path).href)
}

const nodeNamed = (page, name) => page.locator('.node').filter({ has: page.getByText(name, { exact: true }) })
const related = (page, heading) =>
  page.getByRole('region', { name: heading }).locator('li span:first-child').allTextContents()
const heading = (page, name) => page.getByRole('heading', { name, exact: true }).waitFor()
const rowsOf = page =>
  page.locator('tbody tr').evaluateAll(rows => rows.map(row => [...row.cells].map(cell => cell.textContent)))

/** How many edges pass behind a node, and so seem to start or end there. */
const hiddenEdges = page =>
  page.locator('.edge').evaluateAll(edges => {
    const isBehindNode = (edge, share) => {
      const { x, y } = edge
        .getPointAtLength(2 + share * (edge.getTotalLength() - 4))
        .matrixTransform(edge.getScreenCTM())
      return document.elementFromPoint(x, y)?.closest('.node')
    }
    return edges.filter(edge => Array.from({ length: 40 }).some((_, step) => isBehindNode(edge, step / 40))).length
  })

async function search(page, text) {
  await page.getByRole('searchbox').fill(text)
  await page.keyboard.press('Enter')
  await heading(page, text)
}

/** The pairs of drawn nodes that overlap, and the labels that stick out of their boxes. */
const untidiness = page =>
  page.locator('.node').evaluateAll(nodes => {
    const boxes = nodes.map(node => node.querySelector('rect').getBoundingClientRect())
    const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom
    const sticksOut = at => nodes[at].querySelector('.label').getBoundingClientRect().right > boxes[at].right
    return boxes.filter((box, at) => sticksOut(at) || boxes.slice(0, at).some(other => overlap(box, other))).length
  })

interface Gateway {
  charge(): void
}
class Prices {
  total() {}
}
class Checkout {
  constructor(
    readonly gateway: Gateway,
    readonly prices: Prices,
  ) {}
}

harness().it(
  'tells real objects, mocks and spies apart, and explains a chosen one',
  async (_checkout: Checkout, _gateway: Mocked<Gateway>, _prices: Spied<Prices>, injector: Injector) => {
    const { page, requests } = await openGraph(injector)
    const looks = []
    for (const [name, kind] of [
      ['Checkout', 'real'],
      ['Gateway', 'mock'],
      ['Prices', 'spy'],
    ]) {
      const node = nodeNamed(page, name).filter({ hasText: kind })
      looks.push(await node.locator('rect').evaluate(box => getComputedStyle(box).stroke))
    }
    expect(new Set(looks).size).toBe(3)
    expect(await untidiness(page)).toBe(0)

    await nodeNamed(page, 'Gateway').click()
    await heading(page, 'Gateway')
    const { reason } = injector.describe().nodes.find(node => node.key === 'Gateway')
    expect(await page.locator('aside dl').textContent()).toContain(`Why${reason}`)
    expect(await related(page, 'Needed by')).toEqual(['Checkout'])

    await search(page, 'Checkout')
    expect(await page.locator('aside dl').textContent()).toMatch(/Where.*page\.test\.ts:\d+/)
    expect(await related(page, 'Needs')).toEqual(['Gateway', 'Prices'])
    await page.goBack()
    await heading(page, 'Gateway')
    expect(requests).toEqual([expect.stringMatching(/^file:.*graph\.html$/)])
  },
)

it('searches, pans and zooms', async () => {
  const { page } = await openGraph(await createInjector(parts(12, n => (n > 0 ? [n >> 1] : []))))
  await page.getByRole('searchbox').fill('PART1')
  expect(await page.locator('.node:not(.faded) .label').allTextContents()).toEqual(['Part1', 'Part10', 'Part11'])

  const boxOf = () => nodeNamed(page, 'Part1').boundingBox()
  const before = await boxOf()
  await page.mouse.move(before.x + 5, before.y + 5)
  await page.mouse.down()
  await page.mouse.move(before.x + 45, before.y + 5, { steps: 4 })
  await page.mouse.up()
  expect([Math.round((await boxOf()).x - before.x), await page.locator('.node.chosen').count()]).toEqual([40, 0])
  await page.getByRole('button', { name: 'Zoom in' }).click()
  expect((await boxOf()).width).toBeGreaterThan(before.width)
  await page.getByRole('button', { name: 'Fit' }).click()
  expect(await boxOf()).toEqual(before)
})

it('shows the slow path of the start, and cuts out a long pause', async () => {
  const [database, cache, reports, server] = ['Database', 'Cache', 'Reports', 'Server'].map(name => token(name))
  const taking = milliseconds => () => sleep(milliseconds, {})
  const injector = await createInjector([
    bind(database).toFactory([], taking(400)),
    bind(cache).toFactory([], taking(0)),
    bind(reports).toFactory([], taking(400)),
    bind(server)
      .toFactory([cache, database, provider(reports)], taking(400))
      .in('eager'),
  ])
  await sleep(300)
  await injector.get(reports)
  const { page } = await openGraph(injector)
  expect([await page.locator('.edge.slow').count(), await page.locator('.edge.lazy').count()]).toEqual([1, 1])

  await page.getByRole('link', { name: 'Timeline' }).click()
  await page.locator('.timeline').waitFor()
  expect(await page.getByRole('list', { name: 'Slow path' }).getByRole('link').allTextContents()).toEqual([
    'Server',
    'Database',
  ])
  const rows = page.locator('a.row:visible .name > :first-child')
  expect(await rows.allTextContents()).toEqual(['Cache', 'Database', 'Server', 'Reports'])
  const [, first, second, third] = await page
    .locator('.bar')
    .evaluateAll(bars => bars.map(bar => bar.getBoundingClientRect().toJSON()))
  expect(second.left).toBeGreaterThan(first.right - 1)
  expect(third.left).toBeCloseTo(second.right, 0)
  expect(await page.locator('.pause').last().textContent()).toMatch(/s later$/)

  await page.getByLabel('Only the slow path').check()
  expect(await rows.allTextContents()).toEqual(['Database', 'Server'])
  await rows.first().click()
  await heading(page, 'Database')
})

it('marks what a start is still waiting for', async () => {
  await using injector = await createInjector(bind('stuck').toFactory([], () => waiting))
  const gate = new EventEmitter()
  const waiting = once(gate, 'open')
  const building = injector.get('stuck')
  await sleep(10)
  const opening = openGraph(injector)
  gate.emit('open')
  const [{ page }] = await Promise.all([opening, building])
  expect(await page.locator('.caption').textContent()).toMatch(/^real · [\d.]+ m?s · unfinished$/)
})

it('draws the surroundings of a node among 1,000, and all of them if asked', async () => {
  const { page, requests } = await openGraph(await createInjector(thousandParts()))
  await search(page, 'Part0')
  expect(await related(page, 'Needed by')).toHaveLength(900)
  expect(await nodeNamed(page, 'Part0').textContent()).toContain('+877 more')
  await search(page, 'Part555')
  expect(await related(page, 'Needs')).toEqual(['Part0', 'Part485', 'Part405'])
  expect(await page.getByRole('status').textContent()).toMatch(/^1\d of 1,000 nodes, around Part555/)
  expect([await untidiness(page), await hiddenEdges(page)]).toEqual([0, 0])
  await nodeNamed(page, 'Part485').click()
  await heading(page, 'Part485')

  await page.getByRole('button', { name: 'Draw all' }).click()
  await page.getByText('All 1,000 nodes').waitFor({ timeout: 100_000 })
  expect([await page.locator('.node').count(), await untidiness(page)]).toEqual([1000, 0])
  await search(page, 'Part999')
  await nodeNamed(page, 'Part999').click()
  expect(requests.filter(url => !/^(file|blob):/.test(url))).toEqual([])
})

it('draws an empty graph, a cycle and a very deep chain', async () => {
  const { page: empty } = await openGraph(await createInjector())
  expect(await empty.locator('aside').textContent()).toBe('Nothing has been planned.')

  const { page: cycle } = await openGraph(
    await createInjector(
      bind('a')
        .toFactory([provider('a')], () => ({}))
        .in('eager'),
    ),
  )
  expect(await cycle.locator('.edge').count()).toBe(2)

  const { page: deep } = await openGraph(await createInjector(parts(5000, n => (n > 0 ? [n - 1] : []))))
  await search(deep, 'Part2500')
  expect(await related(deep, 'Needed by')).toEqual(['Part2501'])
})

it('shows health live, and properties and resources as of the last load', async () => {
  const state = { isUp: true, waiting: 1 }
  const { injector, url } = await startConsole([
    bindConfig({ 'http.port': 80, 'db.password': 'hunter2' }),
    bind(HealthIndicator)
      .intoList()
      .toValue({ name: 'disk', check: () => state.isUp }),
    bind(AdminResource)
      .intoList()
      .toValue({ name: 'Mail queue', data: () => [{ queue: 'out', waiting: state.waiting }] }),
  ])
  const { page, requests } = await open(`${url}/#properties`)
  const source = expect.stringContaining('page.test.ts')
  expect(await rowsOf(page)).toEqual([
    ['db.password', '******', source],
    ['http.port', '80', source],
  ])
  await page.getByRole('searchbox').fill('http')
  expect(await rowsOf(page)).toHaveLength(1)

  await page.getByRole('link', { name: 'Mail queue' }).click()
  state.waiting = 2
  await page.reload()
  expect(await rowsOf(page)).toEqual([['out', '2']])

  await page.getByRole('link', { name: 'Health', exact: true }).click()
  await page.getByText('disk').waitFor()
  expect(await rowsOf(page)).toEqual([['disk', 'healthy', '']])
  state.isUp = false
  await page.getByRole('cell', { name: 'unhealthy' }).waitFor()
  await injector.shutdown()
  await page.locator('header').getByText('unreachable').waitFor()
  expect(requests.filter(each => !each.startsWith(url))).toEqual([])
})

it('keeps every name and value as text', async () => {
  const text = `</title></script><!--<script><img src=x onerror=alert(1)>"'&amp;`
  const refuse = () => Promise.reject(new Error(text))
  const { url } = await startConsole(
    [
      bind(token(text))
        .toFactory([], () => ({}))
        .in('eager'),
      bindConfig({ [text]: text }),
      bind(HealthIndicator).intoList().toValue({ name: text, check: refuse }),
      bind(AdminResource)
        .intoList()
        .toValue({ name: text, data: () => ({ [text]: [{ [text]: text }] }) }),
    ],
    { title: text },
  )
  const { page } = await open(url)
  expect(await page.title()).toBe(text)
  const tabs = await page.locator('nav a').all()
  expect(tabs).toHaveLength(5)
  for (const tab of tabs) {
    await tab.click()
    await tab.and(page.locator('[aria-current]')).waitFor()
    expect(await page.locator('main').textContent()).toContain(text)
    expect([await page.locator('img').count(), await page.locator('script').count()]).toEqual([0, 2])
  }
})

it('opens at a size that can be read, whatever the shape of the graph', async () => {
  const heightOfName = async page => (await page.locator('.key').first().boundingBox()).height
  const deep = await openGraph(await createInjector(parts(27, n => (n < 3 ? [] : [n - 3, n - (n % 3) - 1]))))
  expect(await heightOfName(deep.page)).toBeGreaterThan(11)
  expect([await untidiness(deep.page), await hiddenEdges(deep.page)]).toEqual([0, 0])
  expect(await deep.page.getByRole('status', { includeHidden: true }).textContent()).toBe('')

  const { page } = await openGraph(await createInjector(parts(60, n => (n > 0 ? [n - 1] : []))))
  expect(await heightOfName(page)).toBeGreaterThan(11)
  expect(await page.getByRole('status').textContent()).toContain('Drag to see the rest of the 60 nodes')
})

it('gives each node a label of its own', async () => {
  const [database, url, plugin] = ['Database', 'Url', 'Plugin'].map(name => token(name))
  const made = (key, ...needs) => bind(key).toFactory(needs, () => ({}))
  const store = name =>
    privateModule([made(url), made(database, url), made(name, database).in('eager')], { expose: [] })
  const plugins = [1, 2].map(() => made(plugin).intoList())
  const injector = await createInjector([
    store('orders'),
    store('stock'),
    plugins,
    made('host', listOf(plugin)).in('eager'),
  ])
  const labels = await (await openGraph(injector)).page.locator('.label').allTextContents()
  expect(labels).toEqual(expect.arrayContaining(["Databasefor 'orders'", "Urlfor 'stock'", 'Plugin2 of 2']))
  expect(new Set(labels).size).toBe(labels.length)
})
