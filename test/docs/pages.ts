/** The manual's pages, and the examples in them. A code block whose first line names a file is part of its page's project. */
import { readdirSync, readFileSync } from 'node:fs'
import { join, sep } from 'node:path'
import { checkout } from '../support/project.js'

export const textOf = path => readFileSync(join(checkout, path), 'utf8')

export const pages = [
  'README.md',
  'examples/README.md',
  ...readdirSync(join(checkout, 'docs'), { recursive: true, encoding: 'utf8' })
    .filter(path => path.endsWith('.md'))
    .map(path => `docs/${path.replaceAll(sep, '/')}`),
]

export const blocksOf = page =>
  [...textOf(page).matchAll(/^```(\w*)\n([\s\S]*?)^```/gm)].map(([, language, code]) => ({
    language,
    code,
    name: /^\/\/ ([\w./-]+\.(?:ts|prisma))\b/.exec(code)?.[1],
  }))

/** A test whose first line ends in "which fails" must fail, and print each line of the block after it. */
function examplesOf(page) {
  const blocks = blocksOf(page)
  return blocks.flatMap(({ name, code }, index) => {
    if (!name || name.includes('.config.')) return []
    const entry = /'injig\/(jest|mocha|node-test)'/.exec(code)?.[1] ?? 'vitest'
    const runner = /\.(test|spec)\.ts$/.test(name) ? entry : undefined
    const failure = /^.*which fails\n/.test(code) ? blocks[index + 1].code : undefined
    return { path: `${page.replace(/\.md$/, '')}/${name}`, code, runner, failure }
  })
}

const installed = ['injig', ...Object.keys(JSON.parse(textOf('package.json')).devDependencies)]

const needsLibrary = ({ path, code }) =>
  path.endsWith('.prisma') ||
  [...code.matchAll(/ from '(?!\.|node:)((?:@[\w-]+\/)?[\w-]+)/g)].some(([, name]) => !installed.includes(name))

const examplesByPage = pages.map(examplesOf)

/** Those of the pages that need nothing but this checkout's packages. */
export const ordinaryExamples = examplesByPage.filter(page => !page.some(needsLibrary)).flat()

export const libraryExamples = examplesByPage.filter(page => page.some(needsLibrary)).flat()
