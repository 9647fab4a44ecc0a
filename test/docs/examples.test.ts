import { existsSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { checkout } from '../support/project.js'
import { checkExamples } from './check-examples.js'
import { blocksOf, ordinaryExamples, pages, textOf } from './pages.js'

checkExamples(ordinaryExamples)

it('shows users no TypeScript block that names no file, and so is never run', () => {
  const manual = pages.filter(page => page !== 'docs/architecture.md')
  const unnamed = manual.flatMap(page =>
    blocksOf(page)
      .filter(({ language, name }) => language === 'ts' && !name)
      .map(({ code }) => `${page}: ${code}`),
  )
  expect(unnamed).toEqual([])
})

const proseOf = page => textOf(page).replace(/^```[\s\S]*?^```/gm, '')

const linksOf = page =>
  [...proseOf(page).matchAll(/]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].map(([link, path, slug]) => ({
    link: `${page}: ${link}`,
    target: path ? join(page, '..', path) : page,
    slug,
  }))

const sources = readdirSync(join(checkout, 'src'), { recursive: true })
  .filter(path => /\.c?ts$/.test(path))
  .map(path => `src/${path}`)

/** The source's comments name the line of the manual that a rule carries out. */
const referencesOf = source =>
  [...textOf(source).matchAll(/@see (docs\/[^\s#]+)(?:#(\S+))?/g)].map(([link, target, slug]) => ({
    link: `${source}: ${link}`,
    target,
    slug,
  }))

it('links only to pages and headings that exist', () => {
  const slugsOf = page =>
    [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    )
  const references = sources.flatMap(referencesOf)
  expect(references).not.toEqual([])
  const broken = [...pages.flatMap(linksOf), ...references].filter(
    ({ target, slug }) => !existsSync(join(checkout, target)) || (slug && !slugsOf(target).includes(slug)),
  )
  expect(broken.map(({ link }) => link)).toEqual([])
})

it('lists every page in the README', () => {
  const listed = linksOf('README.md').map(({ target }) => target)
  expect(pages.filter(page => page.startsWith('docs/') && !listed.includes(join(page)))).toEqual([])
})

it('lists every error code', () => {
  const codes = sources.flatMap(path =>
    [...textOf(path).matchAll(/(?:\bcode: |\bfault\()'([a-z-]+)'/g)].map(([, code]) => code),
  )
  expect(codes).toContain('missing-binding')
  expect([...new Set(codes)].filter(code => !textOf('docs/reference/errors.md').includes(`\`${code}\``))).toEqual([])
})
