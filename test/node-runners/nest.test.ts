import { expect, it } from 'vitest'
import { createNodeProject, NODE_RUNNERS } from '../support/node-runners.js'

const APP = `
  import 'reflect-metadata'
  import { Controller, Get, Injectable, Module } from '@nestjs/common'
  @Injectable() export class Notes { count(): number { return 0 } }
  @Injectable() export class Pool { onModuleDestroy() { console.log('the pool is closed') } }
  @Controller('notes') export class NotesController {
    constructor(private notes: Notes, private pool: Pool) {}
    @Get() summary() { return { count: this.notes.count() } }
  }
  @Module({ controllers: [NotesController], providers: [Notes, Pool] }) export class AppModule {}`

// tsx ignores `emitDecoratorMetadata`, so Nest rests on what the compile step adds.
it.each(NODE_RUNNERS)('%s serves a Nest application with a mock in it, and closes it', async runner => {
  const project = createNodeProject({
    'tsconfig.json': '{ "compilerOptions": { "experimentalDecorators": true, "emitDecoratorMetadata": true } }',
    'app.ts': APP,
    'app.test.ts': `
      import type { INestApplication } from '@nestjs/common'
      import { harness, type Mocked } from 'injig/${runner}'
      import { nestModule } from 'injig/nest'
      import request from 'supertest'
      import { AppModule, type Notes } from './app'
      const { it } = harness({ modules: nestModule(AppModule), guards: 'strict' })
      it('counts', async (app: INestApplication, notes: Mocked<Notes>) => {
        notes.count.returns(3)
        await request(app.getHttpServer()).get('/notes').expect(200, { count: 3 })
      }, 60_000)`,
  })
  const { statusesOf, output } = await project.test(runner, ['app.test.ts'])
  expect(statusesOf('counts'), output).toEqual(['passed'])
  expect(output).toContain('the pool is closed')
})
