import fc from 'fast-check'
import { bind, override, privateModule } from 'injig'
import { expect, it } from 'vitest'
import { extensions } from '../../src/extensions.js'
import { Container } from '../../src/inject/container.js'
import { Owner } from '../../src/inject/modules/level.js'
import { Plan } from '../../src/inject/plan/plan.js'
import { runTask } from '../../src/inject/task.js'
import { graphs, KEYS, referenceResolver } from './reference-resolver.js'

const settings = { seed: 20261218, numRuns: 1000 }

function modulesOf({ base, privates, layers }, built) {
  const bindAll = (place, bindings) =>
    bindings.map(({ key, needs }) =>
      bind(String(key)).toFactory(needs.map(String), (...values) => {
        built.push(`${place}.${key}`)
        return { text: `${place}.${key}(${values.map(value => value.text)})` }
      }),
    )
  const hidden = privates.map(({ own, expose }, index) =>
    privateModule(bindAll(`private${index}`, own), { expose: expose.map(String) }),
  )
  return layers.reduce(
    (below, layer, index) => override(below).with(bindAll(`layer${index}`, layer)),
    [bindAll('base', base), hidden],
  )
}

/** As a harness plans: only what is asked for, so that one unbound key does not fail them all. */
const planOf = modules =>
  runTask(Plan.create({ extensions, profiles: new Set() }, { modules, owner: new Owner(), checksAll: false }, []))

async function textsFrom(plan, order) {
  const injector = new Container(plan, { stopTimeout: 1000, objectHooks: true })
  const unbound = error => {
    expect(error.code).toBe('missing-binding')
    return undefined
  }
  const texts = []
  for (const key of order) texts[key] = (await injector.get(String(key)).catch(unbound))?.text
  return texts
}

it('agrees with the reference: the outermost override wins, private keys never leak, a singleton is built once', async () => {
  const outcomes = { refused: 0, hiddenReached: 0 }
  await fc.assert(
    fc.asyncProperty(graphs, async graph => {
      const built = []
      const expected = referenceResolver(graph)
      const modules = modulesOf(graph, built)
      if (!expected) {
        outcomes.refused++
        expect(() => planOf(modules)).toThrow(/duplicate-binding|exposed-twice|ambiguous-override/)
        return
      }
      const texts = await textsFrom(planOf(modules), [...KEYS, ...KEYS])
      expect(texts).toEqual(KEYS.map(key => expected(key)))
      expect(built).toEqual([...new Set(built)])
      if (texts.some(text => /\(.*private/.test(text))) outcomes.hiddenReached++
    }),
    settings,
  )
  expect(Math.min(outcomes.refused, outcomes.hiddenReached)).toBeGreaterThan(20)
})

it('gives from a cached plan what a fresh one gives, in whatever order it was asked before', async () => {
  const order = fc.shuffledSubarray(KEYS, { minLength: KEYS.length })
  await fc.assert(
    fc.asyncProperty(
      graphs.filter(graph => referenceResolver(graph) !== undefined),
      order,
      order,
      async (graph, first, second) => {
        const modules = modulesOf(graph, [])
        const cached = planOf(modules)
        await textsFrom(cached, first)
        const fresh = await textsFrom(planOf(modules), second)
        expect(await textsFrom(cached, second)).toEqual(fresh)
        expect(await textsFrom(cached, first)).toEqual(fresh)
      },
    ),
    { ...settings, numRuns: 300 },
  )
})
