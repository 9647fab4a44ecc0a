import { filesIn } from '../support/files.js'

/** The shop's source files, in a folder of a project. */
export const shop = (folder = '.') => filesIn('test/jest/fixtures/shop', folder)

export const checkoutTest = `
import { expect } from '@jest/globals'
import { harness, type Mocked } from 'injig/jest'
import { Checkout } from './checkout'
import type { Gateway } from './gateway'

const { it } = harness()

it('charges', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
  gateway.charge.mockResolvedValue('r1')
  expect(await checkout.pay('tea')).toBe('r1')
  expect(gateway.charge).toHaveBeenCalledWith(360)
})
`

export const jestConfig = (config: object) => ({ 'jest.config.json': JSON.stringify(config) })

export const tsconfig = (options: object = {}) =>
  JSON.stringify({
    compilerOptions: { strict: true, target: 'es2022', esModuleInterop: true, skipLibCheck: true, ...options },
  })

export const babelConfig = JSON.stringify({
  presets: [['@babel/preset-env', { targets: { node: 'current' } }], '@babel/preset-typescript'],
})
