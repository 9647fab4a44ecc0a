/**
 * Small services that each name TypeORM's `Repository`, ioredis, Kysely and a zod type. The three clients are imported
 * as types and mocked, so nothing connects to anything.
 */
import { COLD_THEN_WARM, compareRuns, withEachBuild } from './compare-runs.js'
import { interleaved, range, reportUsage } from './measure.js'
import { rounds, sized } from './options.js'
import { createProject, fixture, RUNNERS } from './project.js'

const SERVICES_A_TEST_FILE = 10

/** `revision` names a method, so that an edit changes the class's type as well as its text. */
const service = (n, revision = 0) => `import type { Redis } from 'ioredis'
import type { Generated, Kysely } from 'kysely'
import type { Repository } from 'typeorm'
import { z } from 'zod'

export const Settings${n} = z.object({ prefix: z.string(), seconds: z.number(), dryRun: z.boolean() })
export type Settings${n} = z.infer<typeof Settings${n}>
export interface Item${n} { id: number; name: string; tags: string[] }
export interface Tables${n} { views${n}: { id: Generated<number>; itemId: number } }

export class Service${n} {
  constructor(
    private items: Repository<Item${n}>,
    private cache: Redis,
    private db: Kysely<Tables${n}>,
    private settings: Settings${n},
  ) {}
  async nameOf(id: number) {
    const cached = await this.cache.get(this.settings.prefix + id)
    return cached ?? (await this.items.findOneBy({ id }))?.name
  }
  views(itemId: number) {
    return this.db.selectFrom('views${n}').selectAll().where('itemId', '=', itemId).execute()
  }
  async close() { await this.db.destroy() }
  revision${revision}() { return ${revision} }
}`

const sources = count => Object.fromEntries(range(count).map(n => [`src/service${n}.ts`, service(n)]))

const body = `items.findOneBy.mockResolvedValue({ id: 1, name: 'a', tags: [] })
  cache.get.mockResolvedValue(null)
  expect(await service.nameOf(1)).toBe('a')
  expect(cache.get).toHaveBeenCalledWith('item:1')
  await service.close()
  expect(db.destroy).toHaveBeenCalled()`

const STYLES = {
  hand: {
    head: runner => `import { it, ${runner === 'vitest' ? 'vi' : 'jest'} as doubles } from '${RUNNERS[runner]}'`,
    test: n => `import { Service${n} } from '../src/service${n}'
it('service ${n}', async () => {
  const [items, cache, db] = [{ findOneBy: doubles.fn() }, { get: doubles.fn() }, { destroy: doubles.fn() }]
  const service = new Service${n}(items, cache, db, { prefix: 'item:' })
  ${body}
})`,
  },
  injig: {
    head: runner => `import { harness, type Mocked } from 'injig/${runner}'
import type { Redis } from 'ioredis'
import type { Kysely } from 'kysely'
import type { Repository } from 'typeorm'
const { it } = harness()`,
    test: n => `import { type Item${n}, Service${n}, type Settings${n}, type Tables${n} } from '../src/service${n}'
it('service ${n}', async (
  service: Service${n},
  items: Mocked<Repository<Item${n}>>,
  cache: Mocked<Redis>,
  db: Mocked<Kysely<Tables${n}>>,
  settings: Mocked<Settings${n}>,
) => {
  settings.prefix = 'item:'
  ${body}
})`,
  },
}

function suite(runner, count, build) {
  const { head, test } = build ? STYLES.injig : STYLES.hand
  const files = sources(count)
  for (const n of range(count)) {
    const path = `test/feature${Math.floor(n / SERVICES_A_TEST_FILE)}.test.ts`
    files[path] ??= `import { expect } from '${RUNNERS[runner]}'\n${head(runner)}\n`
    files[path] += `\n${test(n)}\n`
  }
  return createProject({ name: `services-${runner}`, runner, hasInjig: !!build, build, isStrict: true, files })
}

export async function services(runner) {
  const count = sized(120)
  let revision = 0
  const editOneService = project => {
    project.write('src/service0.ts', service(0, ++revision))
    return project.run(['test/feature0.test.ts'])
  }
  await compareRuns(
    `${count} services that name TypeORM, ioredis, Kysely and zod, in ${runner}`,
    { 'hand-wired': suite(runner, count), ...withEachBuild(build => suite(runner, count, build)) },
    { ...COLD_THEN_WARM, 'one test file after an edit': editOneService },
  )
}

/** The compile step alone, with no runner and no cache, on some services and on ten times as many. */
export async function compileScale() {
  const contenderOf = count => {
    const files = { ...sources(count), 'compile-all.mjs': fixture('compile-all.mjs') }
    const project = createProject({ name: `compile-${count}`, isStrict: true, files })
    const compileAll = () => {
      project.clearCaches()
      return project.node(['compile-all.mjs'])
    }
    return [`${count} files`, compileAll]
  }
  const contenders = Object.fromEntries([sized(100), sized(100) * 10].map(contenderOf))
  reportUsage('The compile step alone, cold', await interleaved(contenders, rounds(3)))
}
