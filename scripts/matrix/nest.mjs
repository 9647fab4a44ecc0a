import { Cell } from './cell.mjs'

/** Nest's own packages at one version, with what test/nest needs beside them. */
function nestPackages(version, others) {
  const own = ['common', 'core', 'testing', 'platform-express', 'platform-fastify']
  return {
    ...Object.fromEntries(own.map(name => [`@nestjs/${name}`, version])),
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

const trial = packages => (folder, tarball) => {
  const cell = new Cell(folder, tarball, packages)
  cell.installWithNpm()
  cell.rerun(['test/nest'])
}

/** Each runs both runners, on Express and Fastify. Nest 11 is the checkout's own, which `npm test` covers. */
export const nestTrials = {
  // Vite 7 emits no decorator metadata.
  'nest-10': trial(
    nestPackages('10.4.22', {
      '@nestjs/config': '3.3.0',
      '@nestjs/typeorm': '10.0.2',
      typeorm: '0.3.31',
      vitest: '3.2.7',
      vite: '7',
      jest: '29.7.0',
    }),
  ),

  // Jest needs Node 24 to require Nest's ES modules.
  'nest-12': trial(
    nestPackages('12.6.3', {
      '@nestjs/config': '12.1.1',
      '@nestjs/typeorm': '12.0.3',
      typeorm: '1.1.4',
      node: '24.21.0',
      vitest: '5.1.2',
      jest: '30.5.2',
    }),
  ),
}
