import { Cell } from './cell.mjs'

/** Nest's own packages at one version, with what test/nest needs beside them. */
function nestPackages(version, others) {
  const own = [
    'common',
    'core',
    'testing',
    'platform-express',
    'platform-fastify',
    'platform-ws',
    'websockets',
    'microservices',
  ]
  return {
    ...Object.fromEntries(own.map(name => [`@nestjs/${name}`, version])),
    bullmq: '5.81.6',
    graphql: '16.15.0',
    ws: '8.21.3',
    'class-transformer': '0.5.1',
    'class-validator': '0.15.1',
    'reflect-metadata': '0.2.2',
    rxjs: '7.8.2',
    supertest: '7.3.2',
    '@swc/core': '1.16.31',
    '@swc/jest': '0.2.39',
    ...others,
  }
}

const APOLLO_5 = { '@apollo/server': '5.5.4', '@as-integrations/express5': '1.1.2' }

const trial =
  (packages, tests = 'test/nest') =>
  (folder, tarball) => {
    const cell = new Cell(folder, tarball, packages)
    cell.installWithNpm()
    cell.rerun([tests])
  }

/** Each runs both runners, on Express and Fastify. Only these cells have the packages that test/nest/packages needs. */
export const nestTrials = {
  // Vite 7 emits no decorator metadata.
  'nest-10': trial(
    nestPackages('10.4.22', {
      '@apollo/server': '4.13.0',
      '@nestjs/apollo': '12.2.2',
      '@nestjs/bullmq': '10.2.3',
      '@nestjs/config': '3.3.0',
      '@nestjs/cqrs': '10.2.8',
      '@nestjs/event-emitter': '2.1.1',
      '@nestjs/graphql': '12.2.2',
      '@nestjs/schedule': '4.1.2',
      '@nestjs/typeorm': '10.0.2',
      typeorm: '0.3.31',
      vitest: '3.2.7',
      vite: '7',
      jest: '29.7.0',
    }),
  ),

  // `npm test` runs the rest of test/nest on Nest 11, which is the checkout's own.
  'nest-11': trial(
    nestPackages('11.2.14', {
      ...APOLLO_5,
      '@nestjs/apollo': '13.4.5',
      '@nestjs/bullmq': '11.0.5',
      '@nestjs/config': '4.0.4',
      '@nestjs/cqrs': '11.0.3',
      '@nestjs/event-emitter': '3.1.0',
      '@nestjs/graphql': '13.4.5',
      '@nestjs/microservices': '11.2.12',
      '@nestjs/platform-fastify': '11.2.8',
      '@nestjs/platform-ws': '11.2.6',
      '@nestjs/schedule': '6.1.3',
      '@nestjs/websockets': '11.2.12',
      vitest: '4.1.12',
      jest: '30.5.2',
    }),
    'test/nest/packages',
  ),

  // Jest needs Node 24 to require Nest's ES modules.
  'nest-12': trial(
    nestPackages('12.6.3', {
      ...APOLLO_5,
      '@nestjs/apollo': '14.2.2',
      '@nestjs/bullmq': '12.0.0',
      '@nestjs/config': '12.1.1',
      '@nestjs/cqrs': '12.0.0',
      '@nestjs/event-emitter': '12.0.3',
      '@nestjs/graphql': '14.2.2',
      '@nestjs/schedule': '12.0.2',
      '@nestjs/typeorm': '12.0.3',
      typeorm: '1.1.4',
      node: '24.21.0',
      vitest: '5.1.2',
      jest: '30.5.2',
    }),
  ),
}
