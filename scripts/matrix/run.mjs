import { cpSync } from 'node:fs'
import { join } from 'node:path'
import { checkout } from '../packed.mjs'
import { runTrials, sh } from '../trials.mjs'
import { Cell } from './cell.mjs'
import { libraries } from './libraries.mjs'
import { lint } from './lint.mjs'
import { nestTrials } from './nest.mjs'
import { nodeRunnerTrials } from './node-runners.mjs'

const NODE_TYPES = { '@types/node': '20.19.43' }
const SWC = { '@swc/core': '1.16.31', '@swc/jest': '0.2.39' }
const BESIDE_FRAMEWORKS = { 'reflect-metadata': '0.2.2', rxjs: '7.8.2', tsyringe: '4.10.0' }

runTrials({
  package(_folder, tarball) {
    sh(checkout, 'publint', ['run', tarball, '--strict'])
    sh(checkout, 'attw', [tarball, '--exclude-entrypoints', 'vitest'])
    // `require('injig/vitest')` only throws an error, but has the ES module's types, which a CommonJS project's tests need.
    sh(checkout, 'attw', [tarball, '--profile=esm-only', '--ignore-rules=false-esm', '--entrypoints', 'vitest'])
  },

  'vitest-3'(folder, tarball) {
    const cell = new Cell(folder, tarball, { vitest: '3.2.7', typescript: '5.9.3', ...NODE_TYPES })
    cell.installWithNpm()
    cell.checkTypes('typescript')
    cell.runSpec('vitest')
    cell.rerun(['test/runs', 'test/package/code-cache'], '^vitest')
    cell.rerun(['test/compile/build', 'test/compile/vitest-setups'])
  },

  'vitest-5'(folder, tarball) {
    const cell = new Cell(folder, tarball, {
      node: '24.21.0',
      vitest: '5.1.2',
      typescript: '7.0.2',
      '@types/node': '24',
      '@nestjs/common': '12.6.3',
      '@nestjs/core': '12.6.3',
      inversify: '8.3.0',
      ...BESIDE_FRAMEWORKS,
    })
    cell.installWithNpm()
    cell.checkTypes('typescript')
    cell.runSpec('vitest')
    cell.rerun(
      ['test/runs', 'test/frameworks', 'test/package/vitest-cache', 'test/package/code-cache'],
      '^vitest|Vitest',
    )
    cell.rerun(['test/compile/vitest-setups'])
  },

  'jest-29'(folder, tarball) {
    const cell = new Cell(folder, tarball, {
      jest: '29.7.0',
      'ts-jest': '29.4.15',
      '@babel/preset-env': '7.29.20',
      '@babel/preset-typescript': '7.29.17',
      typescript: '5.9.3',
      '@nestjs/common': '10.4.22',
      '@nestjs/core': '10.4.22',
      inversify: '6.2.2',
      ...BESIDE_FRAMEWORKS,
      ...SWC,
      ...NODE_TYPES,
    })
    cell.installWithNpm()
    cell.checkTypes('typescript')
    cell.runSpec('jest')
    cell.rerun(['test/runs', 'test/frameworks'], '^jest|Jest')
    cell.rerun([
      'test/jest/compilers',
      'test/jest/circus',
      'test/jest/cache',
      'test/jest/reruns',
      'test/jest/with-injig',
    ])
  },

  'jest-30-node-24'(folder, tarball) {
    const cell = new Cell(folder, tarball, {
      node: '24.21.0',
      jest: '30.5.2',
      'ts-jest': '29.4.15',
      typescript: '5.9.3',
      ...SWC,
      ...NODE_TYPES,
    })
    cell.installWithNpm()
    // The tests that are left out start Vitest, which this cell lacks.
    cell.rerun(['test/runs', 'test/jest/circus', 'test/jest/reruns'], '^(?!vitest|advice|names the set-up)')
  },

  ...nodeRunnerTrials,
  ...nestTrials,
  libraries,
  lint,

  floors(folder, tarball) {
    const cell = new Cell(folder, tarball, {
      vitest: '4',
      jest: '30',
      '@swc/core': '1',
      '@swc/jest': '0.2',
      ...NODE_TYPES,
    })
    cell.installFloors()
    cell.runSpec('vitest')
    cell.rerun([
      'test/compile/aliases',
      'test/compile/ambient',
      'test/compile/classes',
      'test/compile/identity',
      'test/compile/types-packages',
      'test/config/files',
    ])
  },

  'yarn-pnp'(folder, tarball) {
    cpSync(join(checkout, 'test/package/fixtures/pnp'), folder, { recursive: true })
    const cell = new Cell(folder, tarball, {
      vitest: '4.1.12',
      vite: '7',
      jest: '30.5.2',
      '@jest/globals': '30.5.2',
      '@nestjs/common': '11.2.14',
      '@types/express': '5',
      ports: 'portal:./ports',
      ...BESIDE_FRAMEWORKS,
      ...SWC,
    })
    cell.installWithYarn()
    cell.yarn('vitest', 'run')
    cell.yarn('jest')
  },

  'vitest-4-jest-30-pnpm'(folder, tarball) {
    const cell = new Cell(folder, tarball, {
      vitest: '4.1.12',
      jest: '30.5.2',
      '@jest/globals': '30.5.2',
      sinon: '22.1.0',
      '@types/sinon': '22.0.2',
      'typescript-5': 'npm:typescript@5.9.3',
      'typescript-6': 'npm:typescript@6.0.3',
      'typescript-7': 'npm:typescript@7.0.2',
      ...SWC,
      ...NODE_TYPES,
    })
    cell.installWithStrictPnpm()
    for (const version of [5, 6, 7]) cell.checkTypes(`typescript-${version}`, { skipLibCheck: true })
    cell.runSpec('vitest')
    cell.runSpec('jest')
  },
})
