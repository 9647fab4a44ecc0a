// examples.test.ts compiles and runs the page's examples, as it does those of every page.
import { expect, it } from 'vitest'
import { API_PAGE, apiPage, topics } from '../../scripts/api-page.mjs'
import { exported } from '../../scripts/exports.mjs'
import { textOf } from './pages.js'

const variants = topics().flatMap(({ name, variants }) =>
  variants.map(variant => ({ ...variant, label: `${name} of ${variant.from[0]}` })),
)
const labelsOf = test => variants.filter(test).map(({ label }) => label)

it('gives every export a description and an example', () => {
  expect(labelsOf(({ description, examples }) => !description || !examples[0]?.startsWith('```ts\n'))).toEqual([])
})

it('has no bare @ in a doc comment, where it would start a tag and cut the text short', () => {
  const isStray = tag => !['example', 'see', 'deprecated', 'packageDocumentation'].includes(tag)
  expect(labelsOf(variant => [variant, ...variant.members].some(({ tags }) => tags.some(isStray)))).toEqual([])
})

it('has a heading for every named export of every entry', () => {
  const page = textOf(API_PAGE)
  const missing = exported.filter(({ name }) => name !== 'default' && !new RegExp(`^### \`${name}\\b`, 'm').test(page))
  expect(missing.map(({ entry, name }) => `${name} of ${entry}`)).toEqual([])
})

it('has the text that shows on hover; if not, run: npm run docs:api', () => {
  expect(textOf(API_PAGE)).toBe(apiPage())
})
