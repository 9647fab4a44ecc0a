/** The manual's ESLint set-ups, with the real plugins. */
import { Cell } from './cell.mjs'

const PACKAGES = {
  '@jest/globals': '30.5.2',
  '@types/node': '20.19.43',
  '@vitest/eslint-plugin': '1.6.27',
  eslint: '10.17.0',
  'eslint-plugin-jest': '29.18.1',
  jest: '30.5.2',
  typescript: '6.0.3',
  'typescript-eslint': '8.76.0',
  vitest: '4.1.12',
}

export function lint(folder, tarball) {
  const cell = new Cell(folder, tarball, PACKAGES)
  cell.installWithNpm()
  cell.rerun(['test/lint'])
}
