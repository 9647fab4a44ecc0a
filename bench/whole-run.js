/** 100 test files over 300 classes: 20 features, each with a barrel, 5 services and their 10 dependencies. */
import { compareRuns, withEachBuild } from './compare-runs.js'
import { range } from './measure.js'
import { sized } from './options.js'
import { createProject, RUNNERS } from './project.js'

const FEATURES = sized(20)
const needsOf = service => range(4).map(index => (service * 2 + index) % 10)

function sources(isDecorated) {
  const head = isDecorated ? "import { Injectable } from '@nestjs/common'\n" : ''
  const mark = isDecorated ? '@Injectable()\n' : ''
  const files = {}
  for (const feature of range(FEATURES)) {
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

function suite(runner, style, isDecorated, build) {
  const files = sources(isDecorated)
  for (const feature of range(FEATURES)) {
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
  const name = `${isDecorated ? 'nest-classes' : 'classes'}-${runner}`
  return createProject({ name, runner, hasInjig: style === 'injig', build, files })
}

const titleOf = runner => `${FEATURES * 5} test files over ${FEATURES * 15} classes in ${runner}`

export function besideHandWiring(runner) {
  return compareRuns(`${titleOf(runner)}, plain classes`, {
    'hand-wired': suite(runner, 'hand', false),
    ...withEachBuild(build => suite(runner, 'injig', false, build)),
  })
}

export function besideSuites(runner) {
  return compareRuns(`${titleOf(runner)}, Nest classes`, {
    Suites: suite(runner, 'suites', true),
    ...withEachBuild(build => suite(runner, 'injig', true, build)),
  })
}
