/**
 * Random module graphs, and what they ought to give. A key is a number. A binding is a factory that needs some lower
 * keys, so there is no cycle. An object is compared as the text of how it was made.
 */
import fc from 'fast-check'

export const KEYS = [0, 1, 2, 3, 4, 5]

const binding = fc
  .constantFrom(...KEYS)
  .chain(key =>
    fc.record({ key: fc.constant(key), needs: fc.subarray(KEYS.slice(0, key), { maxLength: Math.min(key, 2) }) }),
  )
const bindings = maxLength => fc.uniqueArray(binding, { selector: each => each.key, maxLength })
const hidden = bindings(3).chain(own =>
  fc.record({ own: fc.constant(own), expose: fc.subarray(own.map(each => each.key)) }),
)

/** A base layer with private modules, and flat layers of overrides above it. */
export const graphs = fc.record({
  base: bindings(6),
  privates: fc.array(hidden, { maxLength: 2 }),
  layers: fc.array(bindings(2), { maxLength: 3 }),
})

/** Gives undefined if the modules contradict themselves; else a function from a key to its text, undefined if unbound. */
export function referenceResolver({ base, privates, layers }) {
  const top = new Map()
  const insides = privates.map(() => new Map())
  for (const { key, needs } of base) top.set(key, { name: `base.${key}`, needs, sees: top })
  for (const [index, { own, expose }] of privates.entries()) {
    const inside = insides[index]
    for (const { key, needs } of own) {
      if (expose.includes(key) && top.has(key)) return undefined
      const bound = { name: `private${index}.${key}`, needs, sees: inside }
      ;(expose.includes(key) ? top : inside).set(key, bound)
    }
  }
  for (const [index, layer] of layers.entries()) {
    for (const { key, needs } of layer) {
      const hiders = top.has(key) ? [] : insides.filter(inside => inside.has(key))
      if (hiders.length > 1) return undefined
      hiders[0]?.delete(key)
      top.set(key, { name: `layer${index}.${key}`, needs, sees: hiders[0] ?? top })
    }
  }

  const resolve = (key, sees = top) => {
    const bound = sees.get(key) ?? top.get(key)
    const needs = bound?.needs.map(need => resolve(need, bound.sees))
    return bound && !needs.includes(undefined) ? `${bound.name}(${needs})` : undefined
  }
  return resolve
}
