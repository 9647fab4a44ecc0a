/** 100 test files over 300 classes: 20 features, each with a barrel, 5 services and their 10 dependencies. */
import { availableParallelism } from 'node:os'
import { interleaved, report } from './measure.js'
import { createProject } from './project.js'

const ROUNDS = Number(process.env.ROUNDS ?? 3)
const WORKERS = [`--maxWorkers=${availableParallelism()}`]
const range = count => Array.from({ length: count }, (_, index) => index)
const needsOf = service => range(4).map(index => (service * 2 + index) % 10)

function sources(isDecorated) {
  const head = isDecorated ? "import { Injectable } from '@nestjs/common'\n" : ''
  const mark = isDecorated ? '@Injectable()\n' : ''
  const files = {}
  for (const feature of range(20)) {
    const folder = `src/feature${feature}`
    for (const n of range(10)) {
      files[`${folder}/store${n}.ts`] = `${head}export interface Row${n} { id: number; name: string; tags: string[] }
${mark}export class Store${n} {
  private rows: Row${n}[] = []
  find(id: number): Row${n} | undefined { return this.rows.find(row => row.id === id) }
  count(): number { return this.rows.length }
  async save(row: Row${n}): Promise<void> { this.rows.push(row) }
  async remove(id: number): Promise<boolean> { return this.rows.some(row => row.id === id) }
}`
    }
    for (const n of range(5)) {
      const needs = needsOf(n)
      files[`${folder}/service${n}.ts`] =
        `${head}${needs.map(need => `import { Store${need} } from './store${need}'`).join('\n')}
${mark}export class Service${n} {
  constructor(${needs.map((need, index) => `private store${index}: Store${need}`).join(', ')}) {}
  describe(id: number): string { return this.store0.find(id)?.name + ' of ' + this.store1.count() }
}`
    }
    const names = [...range(10).map(n => `store${n}`), ...range(5).map(n => `service${n}`)]
    files[`${folder}/index.ts`] = names.map(name => `export * from './${name}'`).join('\n')
  }
  return files
}

const BODY = `first.find.mockReturnValue({ id: 1, name: 'a', tags: [] })
  second.count.mockReturnValue(2)
  expect(service.describe(1)).toBe('a of 2')`

const styles = {
  hand: (runner, [Service]) => ({
    head: `import { it, ${runner === 'vitest' ? 'vi' : 'jest'} as doubles } from '${RUNNERS[runner]}'`,
    start: `() => {
  const [first, second] = [{ find: doubles.fn() }, { count: doubles.fn() }]
  const service = new ${Service}(first, second, {}, {})`,
  }),
  injig: (runner, [Service, First, Second]) => ({
    head: `import { harness, type Mocked } from 'injig/${runner}'\nconst { it } = harness({ autoMock: 'all' })`,
    start: `(service: ${Service}, first: Mocked<${First}>, second: Mocked<${Second}>) => {`,
  }),
  suites: (runner, [Service, First, Second]) => ({
    head: `import { it } from '${RUNNERS[runner]}'\nimport { TestBed } from '@suites/unit'`,
    start: `async () => {
  const { unit: service, unitRef } = await TestBed.solitary(${Service}).compile()
  const [first, second] = [unitRef.get(${First}), unitRef.get(${Second})]`,
  }),
}
const RUNNERS = { vitest: 'vitest', jest: '@jest/globals' }

function suite(runner, style, isDecorated) {
  const files = sources(isDecorated)
  for (const feature of range(20)) {
    for (const n of range(5)) {
      const names = [
        `Service${n}`,
        ...needsOf(n)
          .slice(0, 2)
          .map(need => `Store${need}`),
      ]
      const { head, start } = styles[style](runner, names)
      const imports = `import { expect } from '${RUNNERS[runner]}'\nimport { ${names} } from '../src/feature${feature}'`
      files[`test/feature${feature}-${n}.test.ts`] = [
        imports,
        head,
        ...range(5).map(test => `it('test ${test}', ${start}\n  ${BODY}\n})`),
      ].join('\n')
    }
  }
  return createProject({ runner, hasInjig: style === 'injig', files })
}

async function compare(title, projects) {
  const coldThenWarm = project => () => {
    project.clearCaches()
    return [project.run(WORKERS), project.run(WORKERS)]
  }
  const samples = await interleaved(
    Object.fromEntries(Object.entries(projects).map(([name, project]) => [name, coldThenWarm(project)])),
    ROUNDS,
  )
  for (const [index, cache] of ['cold', 'warm'].entries()) {
    report(
      `${title}, ${cache}`,
      's',
      Object.fromEntries(Object.entries(samples).map(([name, runs]) => [name, runs.map(run => run[index])])),
    )
  }
}

export async function wholeRun(runner) {
  const title = `100 test files over 300 classes in ${runner}`
  await compare(`${title}, plain classes`, {
    'hand-wired': suite(runner, 'hand', false),
    injig: suite(runner, 'injig', false),
  })
  await compare(`${title}, Nest classes`, {
    Suites: suite(runner, 'suites', true),
    injig: suite(runner, 'injig', true),
  })
}
