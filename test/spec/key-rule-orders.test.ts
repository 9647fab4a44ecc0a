/** Seeded mixes of consumers and bindings. Whatever their order, every consumer gets what the test holds. */
import { bind, bindMock, describe, expect, harness, key, mocked, type Provider, spied } from '#runner'
import { Alias, Bag, type Bell, bellOf, Door, Gong, InlineBag, Part, type Ring, Whole } from './bells.js'

const MIXES = 60

class Lazy {
  constructor(readonly get: Provider<Ring>) {}
  get bell() {
    return this.get()
  }
}
class PartDoor {
  static inject = ['door'] as const
  constructor(readonly bell: Ring) {}
}
class Optional {
  constructor(readonly bell?: Readonly<Bell>) {}
}
const consumers = [Whole, Part, Alias, Door, PartDoor, Bag, InlineBag, Lazy, Optional]
const spellings = { Bell: key<Bell>(), Ring: key<Ring>(), Pick: key<Pick<Bell, 'ring'>>() }
const bindings = {
  whole: bind<Bell>().to(Gong),
  part: bind<Ring>().toValue(bellOf('part')),
  token: bind('door').toValue(bellOf('door')),
}

let seed = 1
function random() {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0
  return seed / 2 ** 32
}
const shuffled = list =>
  list
    .map(each => [random(), each])
    .sort(([one], [other]) => one - other)
    .map(([, each]) => each)
const some = (list, least, most) => shuffled(list).slice(0, least + Math.floor(random() * (most - least + 1)))

function checkOneObject(title, options, request) {
  const keys = shuffled([request, ...some(consumers, 2, 5)])
  const order = keys.map(each => (each === request ? 'the request' : each.name)).join(', ')
  harness(options).it(`${title}: ${order}`, keys, (...values) => {
    const [own] = values.splice(keys.indexOf(request), 1)
    const others = values.filter(consumer => consumer.bell !== own)
    expect(others.map(consumer => consumer.constructor.name)).toEqual([])
  })
}

describe('a mock under any spelling beats every binding', () => {
  for (let mix = 0; mix < MIXES; mix++) {
    const [spelling] = shuffled(Object.keys(spellings))
    const bound = some(Object.keys(bindings), 0, 3)
    const modules = bound.map(name => bindings[name])
    checkOneObject(`Mocked<${spelling}> over [${bound}]`, { modules }, mocked(spellings[spelling]))
  }
})

describe('an override of the whole beats every lower binding', () => {
  const supplies = {
    'a real one': [bindings.whole, spellings.Bell],
    'a spy': [bindings.whole, spied(spellings.Bell)],
    'a bindMock': [bindMock<Bell>(), spellings.Bell],
  }
  for (let mix = 0; mix < MIXES; mix++) {
    const [[supply, [overrides, request]]] = shuffled(Object.entries(supplies))
    const bound = some(['part', 'token'], 0, 2)
    checkOneObject(`${supply} over [${bound}]`, { modules: bound.map(name => bindings[name]), overrides }, request)
  }
})
