import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import type { CollectionKind } from '../keys/anatomy.js'
import { identityOf } from '../keys/key-id.js'
import type { Binding, PrivateModule, Wrapper } from './declarations.js'

let lastSequence = 0

/**
 * A binding, with the level and layer that it was read into. An exposed binding is one entry that several levels share.
 */
export class Entry {
  /**
   * The innermost level that lists this entry. The wrappers of that level and of the levels around it apply to the
   * object.
   */
  innermost: Level
  /** Counts up in the order in which entries are read, which is the order of a list's items. */
  readonly sequence = ++lastSequence
  #identity: string | undefined

  constructor(
    readonly binding: Binding,
    /** The level in which the binding's dependencies are looked up. */
    public level: Level,
    /** The binding's layer: 0 outside any override, and higher for each later override. A higher rank wins. */
    readonly rank: number,
    /** The name of the `defineModule` that the binding was written in, for messages. */
    private readonly module: string | undefined,
  ) {
    this.innermost = level
  }

  /**
   * Identifies the binding's node. It is the same each time that the same modules are read, although the entry is new.
   */
  get identity(): string {
    this.#identity ??= `binding ${identityOf(this.binding)} in ${this.level.id}`
    return this.#identity
  }

  /** Where the binding was written, such as `src/billing.ts:12 (module "billing")`. */
  place(): string {
    const at = this.binding.place() ?? 'an unknown place'
    return this.module === undefined ? at : `${at} (module ${JSON.stringify(this.module)})`
  }
}

export interface WrapperEntry {
  readonly wrapper: Wrapper
  readonly rank: number
}

/**
 * Stands in a plan for the injector that will keep the objects, since many injectors share one plan. It gives each kept
 * object a slot number, which is the object's index in an injector's array.
 */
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
  /** The ordinary bindings, by slot. A slot is a key's id, or what `consumerSlot` or `anyNameSlot` makes of it. */
  readonly bindings = new Map<string, Entry>()
  readonly defaults = new Map<string, Entry>()
  /** The `intoList()` and `intoMap()` bindings, in order, by the id of the element's key. */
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

  /**
   * Whether this level or an outer level has a binding with `for` or `anyName`. If not, a lookup can skip those slots.
   */
  get hasVariants(): boolean {
    return this.#hasVariants || !!this.parent?.hasVariants
  }

  /** Adds a binding or a default. Contributions are not added this way. */
  set(slot: string, entry: Entry): void {
    this.tableFor(entry).set(slot, entry)
    if (entry.binding.consumer || entry.binding.anyName) this.#hasVariants = true
  }

  tableFor({ binding }: Entry): Map<string, Entry> {
    return binding.isDefault ? this.defaults : this.bindings
  }

  /** The key under which a plan stores this level's node with that identity. */
  addressOf(identity: string): string {
    return this.id === '' ? identity : `${this.id} ${identity}`
  }

  /**
   * The contributions to a key, from the outermost level inwards. A map entry hides an outer entry of the same name.
   */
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

  /** The entries of this level and of the private levels within it, each once. */
  allEntries(): Entry[] {
    return this.privates.size === 0
      ? this.entries()
      : [...new Set(this.withPrivates().flatMap(level => level.entries()))]
  }

  /** The bindings and wrappers that no override has replaced, here and in the private levels within. */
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
   * The level to look `key` up in: the view's own level, or its counterpart of `at`. While conditions are being
   * decided, the modules are only partly read, and the level can be trusted for that key alone.
   */
  levelFor(key: Type, at?: Level): Level
  /** Marks a binding as used, so that the `unused-binding` guard does not report it. */
  use(entry: Entry): void
}

export function viewOf(level: Level, id: BindingView['id'], use: BindingView['use'] = () => {}): BindingView {
  return { id, use, levelFor: (_, at) => at ?? level }
}

/**
 * The level in which a bridge looks up its source. That is the bridge's own level, except that `bridge(k).to(k)` looks
 * outside it.
 */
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
