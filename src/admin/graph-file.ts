import type { FailedTest } from './failed-test.js'
import { failedTestPage } from './graph-page.js'

// These modules are not imported, since a test file may have mocked them.
const { mkdirSync, writeFileSync } = process.getBuiltinModule('node:fs')
const { resolve } = process.getBuiltinModule('node:path')

const LONGEST_NAME = 60

/**
 * Writes a test's page, and gives its path. An existing file is never replaced, since a test in another worker may have
 * the same name.
 */
export function writeGraphFile(folder: string, test: FailedTest): string {
  const page = failedTestPage(test)
  const words = test.name.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['test']
  const name = [...words.join('-')].slice(0, LONGEST_NAME).join('')
  mkdirSync(folder, { recursive: true })
  for (let count = 1; ; count++) {
    const path = resolve(folder, count === 1 ? `${name}.html` : `${name}.${count}.html`)
    try {
      writeFileSync(path, page, { flag: 'wx' })
      return path
    } catch (error) {
      if ((error as { code?: string }).code !== 'EEXIST') throw error
    }
  }
}
