/** A service and a Jest test file for each model of a Prisma schema. The client is always a mock, and never connects. */
import { execFileSync } from 'node:child_process'
import { compareRuns, withEachBuild } from './compare-runs.js'
import { range } from './measure.js'
import { sized } from './options.js'
import { createProject } from './project.js'

const TESTS_A_FILE = 5

/** Each model belongs to the model before it, so that the client has relations to describe. */
function schema(count) {
  const model = n => `model Item${n} {
  id        Int      @id @default(autoincrement())
  name      String   @unique
  cents     Int
  isActive  Boolean  @default(true)
  note      String?
  createdAt DateTime @default(now())
  ${n > 0 ? `parentId Int?\n  parent Item${n - 1}? @relation(fields: [parentId], references: [id])` : ''}
  ${n < count - 1 ? `children Item${n + 1}[]` : ''}
}`
  return `generator client {
  provider            = "prisma-client"
  output              = "./src/generated"
  moduleFormat        = "cjs"
  importFileExtension = ""
}
datasource db {
  provider = "postgresql"
}
${range(count).map(model).join('\n')}`
}

const service = n => `import type { PrismaClient } from './generated/client'

export class Service${n} {
  constructor(private prisma: PrismaClient) {}
  async describe(id: number) {
    const item = await this.prisma.item${n}.findUnique({ where: { id } })
    return item?.name + ' of ' + (await this.prisma.item${n}.count())
  }
  active() { return this.prisma.item${n}.findMany({ where: { isActive: true } }) }
  async rename(id: number, name: string) { await this.prisma.item${n}.update({ where: { id }, data: { name } }) }
}`

const STYLES = {
  hand: {
    head: "import { it, jest } from '@jest/globals'",
    start: n => `async () => {
  const prisma = { item${n}: { findUnique: jest.fn(), count: jest.fn() } }
  const service = new Service${n}(prisma)`,
  },
  'jest-mock-extended': {
    head: "import { it } from '@jest/globals'\nimport { mockDeep } from 'jest-mock-extended'",
    start: n => `async () => {
  const prisma = mockDeep<PrismaClient>()
  const service = new Service${n}(prisma)`,
  },
  injig: {
    head: "import { harness, type Mocked } from 'injig/jest'\nconst { it } = harness()",
    start: n => `async (service: Service${n}, prisma: Mocked<PrismaClient>) => {`,
  },
}

function testFile(n, { head, start }) {
  const test = number => `it('test ${number}', ${start(n)}
  prisma.item${n}.findUnique.mockResolvedValue({ id: 1, name: 'a' } as never)
  prisma.item${n}.count.mockResolvedValue(2)
  expect(await service.describe(1)).toBe('a of 2')
  expect(prisma.item${n}.findUnique).toHaveBeenCalledWith({ where: { id: 1 } })
})`
  return `import { expect } from '@jest/globals'
import type { PrismaClient } from '../src/generated/client'
import { Service${n} } from '../src/service${n}'
${head}
${range(TESTS_A_FILE).map(test).join('\n')}`
}

function suite(count, style, build) {
  const files = { 'schema.prisma': schema(count) }
  for (const n of range(count)) {
    files[`src/service${n}.ts`] = service(n)
    files[`test/service${n}.test.ts`] = testFile(n, STYLES[style])
  }
  const name = style === 'jest-mock-extended' ? 'prisma-mock-extended' : 'prisma'
  const project = createProject({ name, runner: 'jest', hasInjig: !!build, build, isStrict: true, files })
  // Prisma would look for updates, and download an engine that `generate` does not use. Any program can stand for it.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath }
  execFileSync(process.execPath, ['node_modules/prisma/build/index.js', 'generate'], {
    cwd: project.root,
    env,
    stdio: 'pipe',
  })
  return project
}

export async function prisma() {
  const count = sized(60)
  await compareRuns(`${count} Prisma models in jest`, {
    'hand-wired': suite(count, 'hand'),
    'jest-mock-extended': suite(count, 'jest-mock-extended'),
    ...withEachBuild(build => suite(count, 'injig', build)),
  })
}
