// What a running injector is told after an object has its dependency: it reaches that object, or it is refused.
import { bind, bindMock, describe, expect, harness, type Key, key, mocked, plainIt, spied } from '#runner'
import { Alias, Bag, type Bell, Door, Gong, InlineBag, Part, type Ring, Whole } from './bells.js'
import { codesOf } from './faults.js'

const CONSUMERS = { Whole, Part, Alias, Door, Bag, InlineBag }
const SPELLINGS: Record<string, Key> = {
  whole: key<Bell>(),
  part: key<Pick<Bell, 'ring'>>(),
  'alias of a part': key<Ring>(),
  readonly: key<Readonly<Bell>>(),
}

describe.each(Object.keys(CONSUMERS))('after %s is built', name => {
  const unbound = harness()
  const bound = harness({ modules: bind<Bell>().to(Gong) })
  const build = async h => {
    const injector = await h.start()
    return { injector, bell: (await injector.get(CONSUMERS[name])).bell }
  }

  describe.each(Object.keys(SPELLINGS))('the %s', spelling => {
    const asked = SPELLINGS[spelling]

    plainIt('is the mock that it holds', async () => {
      const { injector, bell } = await build(unbound)
      expect((await injector.get(mocked(asked))) === bell).toBe(true)
    })

    plainIt('is the real object that it holds', async () => {
      const { injector, bell } = await build(bound)
      expect((await injector.get(asked)) === bell).toBe(true)
      expect((await injector.get(spied(asked))) === bell).toBe(true)
    })

    plainIt('cannot become a mock', async () => {
      const { injector } = await build(bound)
      expect(await codesOf(injector.get(mocked(asked)))).toEqual(['planned-otherwise'])
    })

    plainIt('cannot be bound to a mock', async () => {
      await build(bound)
      expect(await codesOf(bound.start(bindMock(asked)))).toEqual(['planned-otherwise'])
    })

    plainIt('cannot be given stubs', async () => {
      await build(unbound)
      expect(await codesOf(unbound.start(bindMock(asked, { ring() {} })))).toEqual(['planned-otherwise'])
    })
  })
})
