/** Tests in short files, where little of anyone's code has warmed up. Each file runs in a process of its own. */
import { report } from './measure.js'
import { rounds } from './options.js'
import { createProject, fixture } from './project.js'

const FILES = rounds(15)
const SIZES = [60, 5]

const CONTENDERS = {
  'hand-wired': `it('test', () => {
    const [users, orders] = [{ find: vi.fn() }, { count: vi.fn() }]
    exercise(new Subject(users, orders, {}, {}, {}, {}, {}, {}), users, orders)
  })`,
  injig:
    "h.it('test', (subject: Subject, users: Mocked<Users>, orders: Mocked<Orders>) => exercise(subject, users, orders))",
}

/** The time runs from the end of an empty test's body to the end of the last one's, so it includes the first plan, but no import. */
const testFile = (name, size, result) => `
import 'reflect-metadata'
import { writeFileSync } from 'node:fs'
import { afterAll, expect, it, vi } from 'vitest'
import { Orders, Subject, Users } from './subject'
import './subject'
${name === 'injig' ? "import { harness, type Mocked } from 'injig/vitest'\nconst h = harness({ guards: 'strict' })" : ''}
let began, ended
function exercise(subject, users, orders) {
  users.find.mockReturnValue('a')
  orders.count.mockReturnValue(2)
  expect(subject.describe(1)).toBe('a has 2')
  expect(users.find).toHaveBeenCalledWith(1)
  ended = performance.now()
}
describe('first', () => it('starts the clock', () => { began = performance.now() }))
describe('timed', () => { for (let count = 0; count < ${size}; count++) ${CONTENDERS[name]} })
afterAll(() => writeFileSync('${result}', JSON.stringify(((ended - began) / ${size}) * 1000)))`

export async function shortFiles() {
  for (const size of SIZES) {
    const runs = Array.from({ length: FILES }, (_, index) =>
      Object.keys(CONTENDERS).map(name => ({ name, id: `${index}-${name}` })),
    ).flat()
    const files = Object.fromEntries(runs.map(({ name, id }) => [`${id}.test.ts`, testFile(name, size, `${id}.json`)]))
    const project = createProject({ files: { 'subject.ts': fixture('subject.ts'), ...files } })
    await project.run(['--maxWorkers=1'])
    const samplesOf = name => runs.filter(run => run.name === name).map(({ id }) => project.readJson(`${id}.json`))
    const samples = Object.fromEntries(Object.keys(CONTENDERS).map(name => [name, samplesOf(name)]))
    report(`The same test in files of ${size}, from body to body`, 'µs', samples)
  }
}
