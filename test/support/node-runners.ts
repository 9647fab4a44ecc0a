/** Runs a project's tests under Mocha and node:test, and gives their results in one form. */
import { cpSync, existsSync, realpathSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { createProject } from './project.js'

export const NODE_RUNNERS = ['mocha', 'node-test'] as const

/** Each reporter prints a line for every result that it is told of, so a test that is counted twice shows twice. */
const REPORTERS = {
  'mocha-reporter.cjs': `
    module.exports = class extends require('mocha').reporters.Spec {
      constructor(runner, options) {
        super(runner, options)
        const note = status => (test, error) =>
          console.log('RESULT ' + JSON.stringify({ title: test.title, status, error: error?.stack ?? '' }))
        runner.on('pass', note('passed')).on('fail', note('failed')).on('pending', note('skipped'))
      }
    }`,
  'node-reporter.mjs': `
    export default async function* (events) {
      for await (const { type, data } of events) {
        if (type !== 'test:pass' && type !== 'test:fail') continue
        const { error, type: kind } = data.details
        if (kind === 'suite' && (!error || error.failureType === 'subtestsFailed')) continue
        const status = data.skip || data.todo ? 'skipped' : type === 'test:pass' ? 'passed' : 'failed'
        yield 'RESULT ' + JSON.stringify({ title: data.name, status, error: error?.cause?.stack ?? error?.cause ?? '' }) + '\\n'
      }
    }`,
}

export function createNodeProject(files: Record<string, string>) {
  const project = createProject({ ...REPORTERS, ...files })
  // Mocha looks for what `--require` names from its own folder, so a link to it will not do.
  const mocha = join(project.root, 'node_modules/mocha')
  if (existsSync(mocha)) {
    const installed = realpathSync(mocha)
    rmSync(mocha)
    cpSync(installed, mocha, { recursive: true })
  }

  /** `loaders` are loaded in order. `flags` are Node's own, and `args` the runner's. */
  async function test(runner, args: string[], { loaders = ['tsx', 'injig/register'], flags = [], env = {} } = {}) {
    const command =
      runner === 'mocha'
        ? [
            'node_modules/mocha/bin/mocha.js',
            ...loaders.map(name => `--require=${name}`),
            '--reporter=./mocha-reporter.cjs',
          ]
        : [
            // With any `--import`, Node 24 strips a file's types before ts-node gets to check them.
            ...loaders.map(name => `${loaders.includes('ts-node/register') ? '--require' : '--import'}=${name}`),
            ...['--test', '--test-concurrency=2', '--test-reporter=./node-reporter.mjs', '--test-reporter=spec'],
            ...['--test-reporter-destination=stderr', '--test-reporter-destination=stdout'],
          ]
    const { status, output } = await project.node([...flags, ...command, ...args], env)
    const results = [...output.matchAll(/RESULT (.*)/g)].map(([, json]) => JSON.parse(json))
    const named = title => results.filter(each => each.title === title)
    return {
      status,
      /** What the runner's usual reporter prints. */
      output: output.replace(/RESULT .*\n/g, ''),
      results,
      statusesOf: title => named(title).map(each => each.status),
      errorOf: title => named(title)[0]?.error,
    }
  }

  return { ...project, test }
}
