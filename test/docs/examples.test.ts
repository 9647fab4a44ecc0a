/** A ```ts block whose first line names a file is part of its page's project, which must compile and pass. */
import { readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { checkout, createProject, vitestConfig } from '../support/project.js'

const pages = ['README.md', ...readdirSync(join(checkout, 'docs')).map(name => `docs/${name}`)]
const textOf = page => readFileSync(join(checkout, page), 'utf8')
const files = pages.flatMap(page =>
  [...textOf(page).matchAll(/^```ts\n(\/\/ ([\w./-]+\.ts)\b.*\n[\s\S]*?)^```/gm)]
    .filter(([, , name]) => !name.includes('.config.'))
    .map(([, code, name]) => [`${basename(page, '.md')}/${name}`, code]),
)

let project
beforeAll(() => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    target: 'es2022',
    module: 'preserve',
    types: ['node'],
  }
  project = createProject({
    ...Object.fromEntries(files),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'vitest.config.js': vitestConfig(),
  })
})

it('compiles the examples', async () => {
  expect(await project.node(['node_modules/typescript/bin/tsc'])).toEqual({ status: 0, output: '' })
})

it('passes the examples', async () => {
  const { status, output } = await project.vitest()
  const count = files.filter(([name]) => /\.(test|spec)\.ts$/.test(name)).length
  expect(status, output).toBe(0)
  expect(output).toContain(`Test Files  ${count} passed`)
})

it('links only to pages and headings that exist', () => {
  const slugsOf = text =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const exists = path => readdirSync(join(checkout, path, '..')).includes(basename(path))
  const broken = pages.flatMap(page =>
    [...textOf(page).matchAll(/]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)]
      .filter(([, path, slug]) => {
        const target = path ? join(page, '..', path) : page
        return !exists(target) || (slug && !slugsOf(textOf(target)).includes(slug))
      })
      .map(([link]) => `${page}: ${link}`),
  )
  expect(broken).toEqual([])
})

it('lists every error code', () => {
  const sources = readdirSync(join(checkout, 'src'), { recursive: true }).filter(path => /\.c?ts$/.test(path))
  const codes = sources.flatMap(path =>
    [...textOf(`src/${path}`).matchAll(/(?:\bcode: |\bfault\()'([a-z-]+)'/g)].map(([, code]) => code),
  )
  expect(codes).toContain('missing-binding')
  expect([...new Set(codes)].filter(code => !textOf('docs/errors.md').includes(`\`${code}\``))).toEqual([])
})
