import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'

const files = {
  'desk.ts': `import { stamp } from './stamp'
    export interface Shelf { count(): number }
    export class Desk { constructor(readonly shelf: Shelf) {} lend() { return [this.shelf.count(), stamp()] } }`,
  'stamp.ts': "export const stamp = () => 'real'",
  'desk.test.ts': `import { harness, type Mocked } from 'injig/jest'
    import type { Desk, Shelf } from './desk'
    jest.unmock('./desk')
    harness().it('lends', (desk: Desk, shelf: Mocked<Shelf>) => {
      shelf.count.mockReturnValue(2)
      expect(desk.lend()).toEqual([2, undefined])
    })`,
}

const configs = {
  preset: { preset: 'injig' },
  'own-list': { preset: 'injig', unmockedModulePathPatterns: ['/lodash/'] },
  'own-runtime': { preset: 'injig', runtime: 'jest-runtime' },
}

it("works under Jest's automock, or says what to add", async () => {
  const inFolders = Object.keys(configs).flatMap(folder =>
    Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]),
  )
  const projects = Object.entries(configs).map(([rootDir, config]) => ({ rootDir, automock: true, ...config }))
  const project = createProject({ ...Object.fromEntries(inFolders), 'jest.config.json': JSON.stringify({ projects }) })
  const { output, tests } = await project.jest(['--runInBand'])
  expect(
    tests.map(test => test.status),
    output,
  ).toEqual(['passed', 'passed'])
  expect(output).toMatch(/FAIL own-runtime[\s\S]*Add to Jest's config: unmockedModulePathPatterns: \['\/injig\/'\]/)
})
