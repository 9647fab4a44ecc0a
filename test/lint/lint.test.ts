/** What docs/guide/lint-and-editors.md says, with the set-ups of that page. */
import { describe, expect, it } from 'vitest'
import { blocksOf } from '../docs/pages.js'
import { filesIn } from '../support/files.js'
import { createProject, vitestConfig } from '../support/project.js'

const { 'shop.ts': shop, ...fixtures } = filesIn('test/lint/fixtures')
const [rules, ...configs] = blocksOf('docs/guide/lint-and-editors.md').map(({ code }) => code)

function projectFor(runner, files = {}) {
  const forRunner = text =>
    runner === 'jest' ? text.replace('injig/vitest', 'injig/jest').replace("'vitest'", "'@jest/globals'") : text
  const tests = Object.entries(fixtures).map(([name, text]) => [name.replace('.ts', '.test.ts'), forRunner(text)])
  const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', skipLibCheck: true }
  return createProject({
    ...Object.fromEntries(tests),
    ...files,
    'shop.ts': shop,
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  })
}

// The matrix's cell `lint` installs ESLint and its plugins, and runs this file with them.
describe.runIf(process.env.INJIG_TEST_MODULES).each(['vitest', 'jest'])('ESLint with the plugin for %s', runner => {
  const config = configs.find(text => text.includes(`injigRules('${runner}')`))
  const lint = async (text, ...names) => {
    const project = projectFor(runner, { 'eslint.injig.mjs': rules, 'eslint.config.mjs': text })
    const files = names.map(name => `${name}.test.ts`)
    const { output } = await project.node([
      'node_modules/eslint/bin/eslint.js',
      '-f',
      'json',
      '-o',
      'lint.json',
      ...files,
    ])
    expect(output).toBe('')
    const results = JSON.parse(project.read('lint.json'))
    return files.map(file => results.find(each => each.filePath.endsWith(file)).messages)
  }

  it('needs no set-up for variables, and one for parameters', async () => {
    const [variables, parameters] = await lint(config.replace(/.*rules: injigRules.*/, ''), 'variables', 'parameters')
    expect(variables).toEqual([])
    expect(new Set(parameters.map(each => each.ruleId))).toEqual(new Set([`${runner}/no-standalone-expect`]))
  })

  it('with the set-up, flags every mistake and nothing else', async () => {
    const [variables, parameters, mistakes] = await lint(config, 'variables', 'parameters', 'mistakes')
    expect([...variables, ...parameters]).toEqual([])
    const expected = fixtures['mistakes.ts'].split('\n').flatMap((text, index) => {
      const part = / \/\/ (.*)/.exec(text)?.[1]
      return part ? { line: index + 1, message: expect.stringMatching(new RegExp(part, 'i')) } : []
    })
    expect(mistakes).toMatchObject(expected)
  })
})

it("Vitest's static listing finds the tests of both forms", async () => {
  const project = projectFor('vitest', { 'vitest.config.js': vitestConfig() })
  const list = ['list', '--static-parse', '--json=list.json', 'variables', 'parameters']
  const { status, output } = await project.node(['node_modules/vitest/vitest.mjs', ...list])
  expect(status, output).toBe(0)
  const names = JSON.parse(project.read('list.json')).map(each => each.name)
  expect(names.sort()).toEqual([
    // The argument of `it.with`, as the page warns. The test of `h.it` is missing.
    expect.stringMatching(/^parameters > bind\(Prices/),
    'parameters > has a module',
    'parameters > pays',
    'parameters > pays for %s',
    'variables > pays',
    'variables > pays for %s',
  ])
})
