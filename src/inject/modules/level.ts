import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import type { CollectionKind } from '../keys/anatomy.js'
import { identityOf } from '../keys/key-id.js'
import type { Binding, PrivateModule, Wrapper } from './declarations.js'

let lastSequence = 0

/** A binding in its place. An exposed one is the same entry in each level that sees it. */
export class Entry {
  /** The innermost level that has it: wrappers apply from there outwards. */
  innermost: Level
  /** Higher for one that was read later. */
  readonly sequence = ++lastSequence
  #identity: string | undefined

  constructor(
    readonly binding: Binding,
    /** Where its dependencies are looked up. */
    public level: Level,
    /** Higher for each later override layer; 0 outside any. */
    readonly rank: number,
    /** The named module that it was written in. */
    private readonly module: string | undefined,
  ) {
    this.innermost = level
  }

  /** The same each time that the same modules are read. */
  get identity(): string {
    this.#identity ??= `binding ${identityOf(this.binding)} in ${this.level.id}`
    return this.#identity
  }

  /** `src/billing.ts:12 (module "billing")`. */
  place(): string {
    const at = this.binding.place() ?? 'an unknown place'
    return this.module === undefined ? at : `${at} (module ${JSON.stringify(this.module)})`
  }
}

export interface WrapperEntry {
  readonly wrapper: Wrapper
  readonly rank: number
}

/** Stands for the injector that will keep some levels' objects, and numbers the places in which it keeps them. */
export class Owner {
  readonly #indexes = new Map<string, number>()

  constructor(readonly isShared = false) {}

  indexOf(slot: string): number {
    return remembered(this.#indexes, slot, () => this.#indexes.size)
  }

  get size(): number {
    return this.#indexes.size
  }
}

/** The bindings of one injector or private module, with all overrides and conditions applied. */
export class Level {
  /** By slot: a key's id, perhaps with a consumer, a map key or a mark for `anyName`. */
  readonly bindings = new Map<string, Entry>()
  readonly defaults = new Map<string, Entry>()
  /** By element key: list and map contributions, in order. */
  readonly contributions = new Map<string, Entry[]>()
  readonly wrappers = new Map<string, WrapperEntry[]>()
  readonly privates = new Map<PrivateModule, Level>()
  readonly depth: number
  #hasVariants = false

  /** `id` is the same each time that the same modules are read. */
  constructor(
    readonly id: string,
    readonly owner: Owner,
    public parent: Level | undefined,
  ) {
    this.depth = parent ? parent.depth + 1 : 0
  }

  /** The nearest ordinary binding, else the nearest default. */
  find(slot: string): Entry | undefined {
    let fallback: Entry | undefined
    for (let level: Level | undefined = this; level; level = level.parent) {
      const entry = level.bindings.get(slot)
      if (entry) return entry
      fallback ??= level.defaults.get(slot)
    }
    return fallback
  }

  /** Whether it may see a binding with `for` or `anyName`. Most do not, which spares each lookup their slots. */
  get hasVariants(): boolean {
    return this.#hasVariants || !!this.parent?.hasVariants
  }

  /** Files a binding that is no contribution. */
  set(slot: string, entry: Entry): void {
    this.tableFor(entry).set(slot, entry)
    if (entry.binding.consumer || entry.binding.anyName) this.#hasVariants = true
  }

  tableFor({ binding }: Entry): Map<string, Entry> {
    return binding.isDefault ? this.defaults : this.bindings
  }

  /** Where a node of this level is filed. */
  addressOf(identity: string): string {
    return this.id === '' ? identity : `${this.id} ${identity}`
  }

  /** Contributions from the outermost level inwards. A nearer map entry hides a farther one of its name. */
  gather(id: string, kind: CollectionKind): Entry[] {
    const found = new Map<unknown, Entry>()
    for (const level of this.lineage()) {
      for (const entry of level.contributions.get(id) ?? []) {
        const mapKey = entry.binding.into?.mapKey
        if ((mapKey !== undefined) === (kind === 'map')) found.set(mapKey ?? entry, entry)
      }
    }
    return [...found.values()]
  }

  get isEmpty(): boolean {
    return [this.bindings, this.defaults, this.contributions, this.wrappers, this.privates].every(map => map.size === 0)
  }

  get hasWrappers(): boolean {
    return this.wrappers.size > 0 || !!this.parent?.hasWrappers
  }

  get root(): Level {
    return this.parent?.root ?? this
  }

  /** From the outermost level to this one. */
  lineage(): Level[] {
    return this.parent ? [...this.parent.lineage(), this] : [this]
  }

  /** This level and the private ones within it, at any depth. */
  withPrivates(): Level[] {
    return [this, ...[...this.privates.values()].flatMap(level => level.withPrivates())]
  }

  entries(): Entry[] {
    return [...this.bindings.values(), ...this.defaults.values(), ...[...this.contributions.values()].flat()]
  }

  /** Its own and those of the private levels within, each once. */
  allEntries(): Entry[] {
    return this.privates.size === 0
      ? this.entries()
      : [...new Set(this.withPrivates().flatMap(level => level.entries()))]
  }

  /** The bindings and wrappers that count, here and in the private levels within. */
  declarations(): Set<Binding | Wrapper> {
    const wrappers = this.withPrivates().flatMap(level => [...level.wrappers.values()].flat())
    return new Set([...this.allEntries().map(entry => entry.binding), ...wrappers.map(entry => entry.wrapper)])
  }

  has(entry: Entry, slot: string): boolean {
    if (entry.binding.into) return this.contributions.get(slot)?.includes(entry) ?? false
    return this.bindings.get(slot) === entry || this.defaults.get(slot) === entry
  }
}

/** Bindings as seen from one level. */
export interface BindingView {
  id(key: Type): string
  /**
   * The level to look `key` up in: this view's own, or the one that corresponds to `at`. While conditions are being
   * decided, it is complete for that key alone.
   */
  levelFor(key: Type, at?: Level): Level
  /** Notes that a binding had a say. */
  use(entry: Entry): void
}

export function viewOf(level: Level, id: BindingView['id'], use: BindingView['use'] = () => {}): BindingView {
  return { id, use, levelFor: (_, at) => at ?? level }
}

/** A bridge of a key to itself means the outer one. */
export function levelOfSource({ id }: Pick<BindingView, 'id'>, { binding, level }: Entry, source: Type): Level {
  return (id(source) === id(binding.key) && level.parent) || level
}

/** The outermost level that an entry is exposed to. */
export function outermostLevelOf(entry: Entry, slot: string): Level {
  let level = entry.innermost
  while (level.parent?.has(entry, slot)) level = level.parent
  return level
}

export function anyNameSlot(id: string): string {
  return `any name ${id}`
}

export function consumerSlot(consumerId: string, which: string | number): string {
  return `for ${consumerId} ${JSON.stringify(which)}`
}
