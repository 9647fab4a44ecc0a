import { bind, describe, expect, harness, type Mocked, type Spied } from '#runner'

const makeShelf = () => ({ count: (): number => 3, clear: () => {} })
type Shelf = ReturnType<typeof makeShelf>
type Spare = ReturnType<typeof makeShelf>

class ByAlias {
  constructor(readonly shelf: Shelf) {}
}
class SpelledOut {
  constructor(readonly shelf: ReturnType<typeof makeShelf>) {}
}
class ByToken {
  static inject = ['shelf'] as const
  constructor(readonly shelf: ReturnType<typeof makeShelf>) {}
}
class BySpare {
  constructor(readonly shelf: Spare) {}
}

describe("an alias of a factory's result and the type that it names", () => {
  const { it } = harness()

  it('have one spied object', (shelf: Spied<Shelf>, token: ByToken, alias: ByAlias) => {
    expect([token.shelf === shelf, alias.shelf === shelf, shelf.count()]).toEqual([true, true, 3])
  })

  it('have one mock, also by way of a part', (spelled: SpelledOut, part: Mocked<Pick<Shelf, 'count'>>) => {
    expect(spelled.shelf).toBe(part)
  })

  it.with(bind<Shelf>().toValue(makeShelf()))(
    'are no two keys beside one token',
    (alias: ByAlias, token: ByToken, shelf: ReturnType<typeof makeShelf>) => {
      expect([alias.shelf === shelf, token.shelf === shelf]).toEqual([true, true])
    },
  )

  it('leave a second alias a key of its own', (alias: ByAlias, spare: BySpare, shelf: Mocked<Shelf>) => {
    expect([alias.shelf === shelf, spare.shelf === shelf]).toEqual([true, false])
  })
})
