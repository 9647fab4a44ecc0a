/** How levels are put together: side by side in one layer, by exposing, and by overriding. */

import { printType, quote } from '../../metadata/print.js'
import type { Fault } from '../errors.js'
import type { Binding } from './declarations.js'
import { type Entry, type Level, outermostLevelOf, type WrapperEntry } from './level.js'

/** Adds an entry to a level within one layer, where a second binding of the same key is a fault. */
export function addEntry(level: Level, slot: string, entry: Entry, faults: Fault[]): void {
  const rival = rivalIn(level, slot, entry)
  if (!rival) put(level, slot, entry)
  else if (!isSame(rival, entry)) faults.push(clash(rival, entry, level))
}

export function addWrapper(level: Level, id: string, added: WrapperEntry): void {
  const wrappers = level.wrappers.get(id) ?? []
  if (!wrappers.some(each => each.wrapper === added.wrapper)) level.wrappers.set(id, [...wrappers, added])
}

/** Moves all of `source` into `target`. Both are one layer, so a key that both bind is a fault. */
export function absorb(target: Level, source: Level, faults: Fault[]): void {
  takeOver(target, source, (existing, inner) => absorb(existing, inner, faults))
  for (const [slot, entry] of slotsOf(source)) addEntry(target, slot, entry, faults)
  for (const [id, wrappers] of source.wrappers) for (const each of wrappers) addWrapper(target, id, each)
}

/** Moves all of `layer` into `base`. Where both bind a key, the binding in `layer` replaces the other. */
export function overlay(base: Level, layer: Level, strict: boolean, faults: Fault[]): void {
  const hiders = base.withPrivates().slice(1)
  const additions = slotsOf(layer).map(([slot, entry]) => {
    const visible = replacedIn(base, slot, entry)
    const found = visible ? [visible] : hiders.flatMap(level => replacedIn(level, slot, entry) ?? [])
    return { slot, entry, replaced: [...new Set(found)] }
  })
  for (const [id, wrappers] of layer.wrappers) {
    const hidden = base.find(id) ? [] : [...new Set(hiders.flatMap(level => level.bindings.get(id) ?? []))]
    const [only] = hidden
    for (const each of wrappers) {
      if (hidden.length > 1) faults.push(hiddenSeveralTimes(each.wrapper, hidden))
      const staysHidden = only && !layer.bindings.has(id)
      if (staysHidden) addWrapper(outermostLevelOf(only, id), id, each)
      addWrapper(base, id, each)
    }
  }

  takeOver(base, layer, (existing, inner) => overlay(existing, inner, false, faults))
  for (const { slot, entry, replaced } of additions) {
    const [old] = replaced
    if (replaced.length > 1) faults.push(hiddenSeveralTimes(entry.binding, replaced))
    else if (old) replace(base, slot, old, entry)
    else {
      if (strict && !base.contributions.has(slot)) faults.push(replacesNothing(entry))
      else if (strict && entry.binding.into?.mapKey !== undefined) faults.push(replacesNothing(entry))
      put(base, slot, entry)
    }
  }
}

/** Points the entries and private modules of `source` at `target`. A private module that both levels have is merged. */
function takeOver(target: Level, source: Level, merge: (existing: Level, inner: Level) => void): void {
  for (const entry of source.entries()) {
    if (entry.level === source) entry.level = target
    if (entry.innermost === source) entry.innermost = target
  }
  for (const [declaration, inner] of source.privates) {
    const existing = target.privates.get(declaration)
    inner.parent = target
    if (existing) merge(existing, inner)
    else target.privates.set(declaration, inner)
  }
}

function replace(base: Level, slot: string, old: Entry, entry: Entry): void {
  if (isSame(old, entry)) return
  const holders = old.innermost.lineage().slice(base.depth + 1)
  const takesItsPlace = entry.innermost === base
  if (takesItsPlace) {
    // A binding that replaces a hidden one looks its dependencies up inside that private module.
    if (!base.has(old, slot)) entry.level = outermostLevelOf(old, slot)
    entry.innermost = old.innermost
  }
  put(base, slot, entry, old)
  for (const level of holders) put(level, slot, takesItsPlace ? entry : undefined, old)
}

/**
 * Puts `entry` into a level, and removes `old` if the level has it. A contribution takes the position of `old` in its
 * list.
 */
function put(level: Level, slot: string, entry: Entry | undefined, old?: Entry): void {
  if ((entry ?? old)?.binding.into) {
    const list = level.contributions.get(slot) ?? []
    const index = old ? list.indexOf(old) : -1
    list.splice(index < 0 ? list.length : index, 1, ...(entry ? [entry] : []))
    level.contributions.set(slot, list)
    return
  }
  if (old && level.has(old, slot)) level.tableFor(old).delete(slot)
  if (entry) level.set(slot, entry)
}

function slotsOf(level: Level): (readonly [string, Entry])[] {
  const contributions = [...level.contributions].flatMap(([slot, list]) => list.map(entry => [slot, entry] as const))
  return [...level.defaults, ...level.bindings, ...contributions]
}

function rivalIn(level: Level, slot: string, entry: Entry): Entry | undefined {
  const { into } = entry.binding
  if (!into) return level.tableFor(entry).get(slot)
  return level.contributions
    .get(slot)
    ?.find(other => (into.mapKey === undefined ? isSame(other, entry) : other.binding.into?.mapKey === into.mapKey))
}

function replacedIn(level: Level, slot: string, entry: Entry): Entry | undefined {
  return rivalIn(level, slot, entry) ?? (entry.binding.into ? undefined : level.defaults.get(slot))
}

function isSame(one: Entry, other: Entry): boolean {
  return one.binding === other.binding && one.level.id === other.level.id
}

function printKey({ key, consumer, into }: Pick<Binding, 'key' | 'consumer' | 'into'>): string {
  if (into?.mapKey !== undefined) return `map key ${quote(into.mapKey)} of ${printType(key)}`
  return consumer ? `${printType(key)} for ${consumer.value.name}` : printType(key)
}

function clash(first: Entry, second: Entry, level: Level): Fault {
  const key = printKey(second.binding)
  const at = `${first.place()} and ${second.place()}`
  const fix = 'Remove one, or let the second win: override(FirstModule).with(SecondModule)'
  if (second.binding.into) return { code: 'duplicate-map-key', problem: `${key} is bound twice`, at, fix }
  if (second.binding.isDefault) return { code: 'duplicate-default', problem: `${key} has two defaults`, at, fix }
  if (first.innermost.depth > level.depth && second.innermost.depth > level.depth) {
    return {
      code: 'exposed-twice',
      problem: `${key} is exposed by two private modules`,
      at,
      fix: "Give each its own name: bind it with .named('left') and expose named('left', …)",
    }
  }
  return { code: 'duplicate-binding', problem: `${key} is bound twice`, at, fix }
}

function hiddenSeveralTimes(overrider: Pick<Binding, 'key' | 'place'>, hidden: readonly Entry[]): Fault {
  const places = hidden.map(entry => entry.place()).join(', ')
  return {
    code: 'ambiguous-override',
    problem: `${printKey(overrider)} is hidden in ${hidden.length} private modules: ${places}`,
    at: overrider.place(),
    fix: 'Override it in the one you mean: override(ThatPrivateModule).with(…)',
  }
}

function replacesNothing(entry: Entry): Fault {
  return {
    code: 'replaces-nothing',
    problem: `a strict override binds ${printKey(entry.binding)}, which the modules below it do not`,
    at: entry.place(),
    fix: 'Correct the key, or drop { strict: true }.',
  }
}
