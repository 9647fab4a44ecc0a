import type { INestApplication } from '@nestjs/common'
import { bindMock, harness, type Mocked } from 'injig/jest'
import { nestModule } from 'injig/nest'
import request from 'supertest'
import { DataSource, type Repository } from 'typeorm'
import { AppModule, setup } from '../src/app.module'
import type { ApiKeyGuard } from '../src/notes/api-key.guard'
import type { Note } from '../src/notes/note.entity'

// With the DataSource mocked nothing connects, and each repository is a mock.
const { it, beforeEach } = harness({
  modules: nestModule(AppModule, { setup }),
  overrides: bindMock(DataSource),
  guards: 'strict',
})

const post = (app: INestApplication, body: object) => request(app.getHttpServer()).post('/api/notes').send(body)

it('shows a note', async (app: INestApplication, notes: Mocked<Repository<Note>>) => {
  notes.findOneBy.mockResolvedValue({ id: 7, text: 'Buy tea' })
  await request(app.getHttpServer()).get('/api/notes/7').expect(200, { id: 7, text: 'Buy tea' })
  expect(notes.findOneBy).toHaveBeenCalledWith({ id: 7 })
})

it('refuses a stranger', async (app: INestApplication, notes: Mocked<Repository<Note>>) => {
  await post(app, { text: 'Spam' }).expect(403)
  expect(notes.insert).not.toHaveBeenCalled()
})

describe('past the guard', () => {
  beforeEach((guard: Mocked<ApiKeyGuard>) => {
    guard.canActivate.mockReturnValue(true)
  })

  it('stores only the known fields', async (app: INestApplication, notes: Mocked<Repository<Note>>) => {
    await post(app, { text: 'Buy tea', id: 1 }).expect(201)
    expect(notes.insert.mock.calls).toEqual([[{ text: 'Buy tea' }]])
  })

  it('refuses an empty note', async (app: INestApplication) => {
    await post(app, { text: '' }).expect(400)
  })
})
