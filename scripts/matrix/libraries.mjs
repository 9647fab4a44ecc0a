/** Mocks of real libraries, on both runners. */
import { cpSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { checkout } from '../packed.mjs'
import { sh } from '../trials.mjs'
import { Cell } from './cell.mjs'

const PACKAGES = {
  '@apollo/server': '5.5.4',
  '@as-integrations/express5': '1.1.2',
  '@aws-sdk/client-s3': '3.1191.0',
  '@electric-sql/pglite': '0.6.3',
  '@jest/globals': '30.5.2',
  '@nestjs/apollo': '13.4.5',
  '@nestjs/bullmq': '11.0.5',
  '@nestjs/common': '11.2.14',
  '@nestjs/config': '12.1.1',
  '@nestjs/core': '11.2.14',
  '@nestjs/cqrs': '11.0.3',
  '@nestjs/graphql': '13.4.5',
  '@nestjs/microservices': '11.2.12',
  '@nestjs/platform-express': '11.2.14',
  '@nestjs/testing': '11.2.14',
  '@prisma/client': '7.10.1',
  '@swc/core': '1.16.31',
  '@swc/jest': '0.2.39',
  '@types/express': '5.0.6',
  '@types/jest': '30.0.0',
  '@types/node': '20.19.43',
  '@types/pg': '8.23.1',
  '@types/supertest': '7.2.1',
  bullmq: '5.81.6',
  'cache-manager': '7.2.9',
  'drizzle-orm': '0.45.4',
  graphql: '16.15.0',
  ioredis: '6.2.0',
  jest: '30.5.2',
  'jest-when': '4.0.3',
  mongoose: '9.13.6',
  neverthrow: '8.2.0',
  pino: '10.4.0',
  prisma: '7.10.1',
  'reflect-metadata': '0.2.2',
  rxjs: '7.8.2',
  supertest: '7.3.2',
  typeorm: '1.1.4',
  typescript: '6.0.3',
  vitest: '4.1.12',
  'vitest-when': '1.0.0',
  zod: '4.6.7',
}

function install(folder, tarball) {
  const cell = new Cell(folder, tarball, PACKAGES)
  cell.write('.npmrc', 'ignore-scripts=true')
  cell.installWithNpm()
  cpSync(join(checkout, 'test/libraries/fixtures'), join(folder, 'libraries'), { recursive: true })
  sh(folder, 'prisma', ['generate', '--schema', 'libraries/prisma/schema.prisma'], { CHECKPOINT_DISABLE: '1' })
  return cell
}

export function libraries(folder, tarball) {
  const cell = install(folder, tarball)
  for (const runner of ['vitest', 'jest']) {
    const isForOther = name => name.startsWith('when-') && !name.includes(runner)
    const files = readdirSync(join(folder, 'libraries'))
      .filter(name => name.endsWith('.ts') && !isForOther(name))
      .map(name => `libraries/${name}`)
    cell.runTests(
      runner,
      files.filter(name => name.endsWith('.test.ts')),
    )

    const types = runner === 'jest' ? ['node', 'jest'] : ['node']
    const options = { noEmit: true, skipLibCheck: true, target: 'es2022', module: 'nodenext', types }
    for (const strict of [true, false]) {
      const compilerOptions = { ...options, strict, paths: { '#runner': ['./runner.ts'] } }
      cell.write('tsconfig.types.json', { compilerOptions, files })
      sh(folder, 'tsc', ['--project', 'tsconfig.types.json'])
    }
  }
  cell.rerun(['test/docs/libraries'])
}
