import { expect, it } from 'vitest'
import { jestConfig } from '../jest/shop.js'
import { createProject } from '../support/project.js'
import { passesOnBothRunners } from './both-runners.js'

passesOnBothRunners('follows globals, augmentations and modules that are spread over files', {
  'package.json': JSON.stringify({ dependencies: { web: '1', 'web-sessions': '1', store: '1' } }),
  'node_modules/web/package.json': '{ "name": "web", "types": "index.d.ts" }',
  'node_modules/web/index.d.ts': `
    declare global { namespace Web { interface Request {} } }
    interface Raw { headers: Record<string, string> }
    export interface Request<R extends Raw = Raw> extends Web.Request { path(): string; headers: R['headers'] }`,
  'node_modules/web-sessions/package.json': '{ "name": "web-sessions", "types": "index.d.ts" }',
  'node_modules/web-sessions/index.d.ts': `
    declare module 'web' { interface Request { session: { age: number } } }
    export {}`,
  'node_modules/store/package.json': '{ "name": "store", "types": "index.d.ts" }',
  'node_modules/store/index.d.ts': `/// <reference path="./query.d.ts" />
    declare module 'store' { let Promise: unknown; interface Store { query(): Query } }`,
  'node_modules/store/query.d.ts': `declare module 'store' { interface Query { count(): Promise<number>; store(): Store } }`,
  'src/far/tenant.ts': `export {}
    declare global { namespace Web { interface Request { isTenant(): boolean } } }`,
  'src/globals.d.ts': `type Mood = 'calm' | 'cross'
    interface Window { mood(): Mood }`,
  'src/services.ts': 'export interface Services { own(): string }',
  'src/plugin.ts': `export {}
    declare module './services' { interface Services { added(): number } }`,
  'ambient.test.ts': `
    import { mock } from 'injig/RUNNER'
    import type { Store } from 'store'
    import type { Request } from 'web'
    import type { Services } from './src/services'

    it("a package's interface", () => {
      const request = mock<Request>()
      expect([request.path(), request.isTenant(), request.session.age, request.other]).toEqual(['', false, 0, undefined])
      expect(request.headers.cookie).toBeUndefined()
    })
    it("the project's interface", () => expect([mock<Services>().own(), mock<Services>().added()]).toEqual(['', 0]))
    it("a global, which stays open as TypeScript's libraries may declare more", () => {
      expect([mock<Window>().mood(), mock<Window>().close()]).toEqual(['calm', undefined])
    })
    it('a module in several files', async () => expect(await mock<Store>().query().store().query().count()).toBe(0))`,
})

it("notices under Jest's cache that an augmentation has come", async () => {
  const project = createProject({
    ...jestConfig({ preset: 'injig' }),
    'package.json': '{}',
    'clock.ts': 'export interface Clock {}',
    'clock.test.ts': `
      import { it } from '@jest/globals'
      import { mock } from 'injig/jest'
      import type { Clock } from './clock'
      it(typeof mock<Clock>().zone, () => {})`,
  })
  const title = async () => (await project.jest()).tests[0].title
  expect(await title()).toBe('undefined')
  project.write({ 'zones.ts': "export {}\ndeclare module './clock' { interface Clock { zone: string } }" })
  expect(await title()).toBe('string')
})
