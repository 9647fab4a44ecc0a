import { bind, createInjector } from 'injig'
import { expect, it } from 'vitest'

const DEPTH = 5000

function chain(first) {
  const links = [first]
  while (links.length < DEPTH) {
    const previous = links.at(-1)
    links.push(
      class Link {
        static inject = [previous]
        constructor(readonly inner) {}
      },
    )
  }
  return links
}

function lengthOf(link) {
  let length = 1
  for (let at = link; at.inner; at = at.inner) length++
  return length
}

it.each(['singleton', 'transient'])('builds and describes a chain of %ss 5,000 deep', async scope => {
  const links = chain(class First {})
  const injector = await createInjector(links.map(link => bind(link).in(scope)).reverse())
  expect(lengthOf(injector.getSync(links.at(-1)))).toBe(DEPTH)
  expect(String(injector.describe()).split('\n')).toHaveLength(DEPTH)
})

it('reports a fault at the bottom of such a chain in a few lines', async () => {
  const throwing = chain(
    class First {
      constructor() {
        throw new Error('deep')
      }
    },
  )
  const injector = await createInjector([])
  await expect(injector.get(throwing.at(-1))).rejects.toMatchObject({
    code: 'construction-failed',
    message: expect.stringMatching(/^.{0,400}$/s),
  })
})

it('finds a cycle that long', async () => {
  class First {}
  First.inject = [chain(First).at(-1)]
  await expect((await createInjector([])).get(First)).rejects.toMatchObject({ code: 'cycle' })
})
