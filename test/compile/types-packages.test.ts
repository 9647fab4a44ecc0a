import { passesOnBothRunners } from './both-runners.js'

passesOnBothRunners('reads @types for a package that exports only JavaScript', {
  'node_modules/@acme/queue/package.json': '{ "name": "@acme/queue", "exports": { ".": { "import": "./index.mjs" } } }',
  'node_modules/@acme/queue/index.mjs': '',
  'node_modules/@types/acme__queue/package.json': '{ "name": "@types/acme__queue", "types": "index.d.ts" }',
  'node_modules/@types/acme__queue/index.d.ts': 'export interface Queue { isPaused: boolean; size(): number }',
  'queue.test.ts': `
    import { mock } from 'injig/RUNNER'
    import type { Queue } from '@acme/queue'

    it('knows its members', () => expect([mock<Queue>().isPaused, mock<Queue>().size()]).toEqual([false, 0]))`,
})
