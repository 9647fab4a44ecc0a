import { Cell } from './cell.mjs'

const SHARED = {
  tsx: '4.23.16',
  'ts-node': '10.9.2',
  typescript: '5.9.3',
  '@types/mocha': '10.0.10',
  '@types/sinon': '22.0.2',
  // The behaviour suite's assertions.
  expect: '30',
}

const trialWith = packages => (folder, tarball) => {
  const cell = new Cell(folder, tarball, { ...SHARED, ...packages })
  cell.installWithNpm()
  cell.checkTypes('typescript')
  cell.runSpec('mocha')
  cell.runSpec('node-test')
  cell.rerun(['test/node-runners/runs', 'test/node-runners/register', 'test/node-runners/inject'])
  cell.rerun(['test/package/code-cache'], '^node-test')
}

/** Each has both Mocha and node:test. Only Node 24 strips types itself. */
export const nodeRunnerTrials = {
  'mocha-10-node-20': trialWith({ mocha: '10.8.2', sinon: '17.0.1', '@types/node': '20.19.43' }),
  'mocha-12-node-24': trialWith({ node: '24.21.0', mocha: '12.0.3', sinon: '22.1.0', '@types/node': '24' }),
}
