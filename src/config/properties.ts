import { InjigError } from '../inject/errors.js'
import { argumentOf, isMarker } from '../inject/keys/anatomy.js'
import { type BindingView, type Entry, type Level, levelOfSource, outermostLevelOf } from '../inject/modules/level.js'
import type { Type } from '../metadata/model.js'
import { unaliased } from '../metadata/substitute.js'
import { LIVE_SOURCES, type LiveSource } from './bind-config.js'
import { propertyKey } from './keys.js'

export interface Found {
  /** The property's name at its source, after following any bridges. */
  readonly name: string
  readonly entry: Entry
  /** Undefined if the value is known only once the injector runs, as when a factory gives it. */
  readonly value: unknown
}

/** The name in `Config<name, T>` or `ConfigGroup<name, T>`. */
export function nameIn(type: Type): string | undefined {
  const name = isMarker(type, 'Config', 'ConfigGroup') ? unaliased(argumentOf(type, 0)) : undefined
  return name?.kind === 'literal' ? String(name.value) : undefined
}

/** Finds which binding or live source sets a property. */
export class Properties {
  /**
   * True if a live source (a function given to `bindConfig`) was not asked. Planning never asks one, so the value at
   * injection may differ from what was found.
   */
  hasSkippedLive = false
  /**
   * The depth of the innermost level that sets the property. An object that takes the property is kept no further out.
   */
  depth = 0
  /** The name that the last bridge led to. */
  lastBridged: string | undefined

  constructor(
    private readonly view: BindingView,
    private readonly asksLive: boolean,
  ) {}

  find(name: string, at?: Level, bridges: readonly Entry[] = []): Found | undefined {
    const { view } = this
    const key = propertyKey(name)
    const entry = view.levelFor(key, at).find(view.id(key))
    const entryDepth = entry ? outermostLevelOf(entry, view.id(key)).depth : 0
    if (!at) this.depth = Math.max(this.depth, entryDepth)

    for (const live of view.levelFor(LIVE_SOURCES, at).gather(view.id(LIVE_SOURCES), 'array').reverse()) {
      const depth = live.innermost.depth
      const yields =
        entry && !entry.binding.isDefault && (depth === entryDepth ? live.rank <= entry.rank : depth < entryDepth)
      if (yields || live.binding.target.kind !== 'value') continue
      view.use(live)
      if (!at) this.depth = Math.max(this.depth, depth)
      this.hasSkippedLive ||= !this.asksLive
      const value = this.asksLive ? (live.binding.target.value as LiveSource)(name) : undefined
      if (value !== undefined && value !== null) return { name, entry: live, value }
    }
    if (!entry) return undefined

    view.use(entry)
    const { target } = entry.binding
    if (target.kind === 'value')
      return target.value === undefined || target.value === null ? undefined : { name, entry, value: target.value }
    const source = target.kind === 'bridge' && isMarker(target.type, 'Config') ? nameIn(target.type) : undefined
    if (source === undefined) return { name, entry, value: undefined }
    if (bridges.includes(entry)) {
      throw new InjigError({
        code: 'bridge-loop',
        problem: `the bridge of property ${JSON.stringify(name)} leads back to itself`,
        at: bridges.map(entry => entry.place()).join(' and '),
        fix: 'Give one of these properties a value.',
      })
    }
    this.lastBridged = source
    return this.find(source, levelOfSource(view, entry, propertyKey(source)), [...bridges, entry])
  }
}
