/**
 * A map that can be extended without being changed or copied. `extend()` gives a new map that reads through to this
 * map, and keeps its own writes apart. Values must not be undefined.
 */
export class LayeredMap<K, V> {
  readonly #own: Map<K, V>
  readonly #below: LayeredMap<K, V> | undefined

  constructor(below?: LayeredMap<K, V>, own = new Map<K, V>()) {
    this.#below = below
    this.#own = own
  }

  get(key: K): V | undefined {
    return this.#own.get(key) ?? this.#below?.get(key)
  }

  has(key: K): boolean {
    return this.get(key) !== undefined
  }

  set(key: K, value: V): void {
    this.#own.set(key, value)
  }

  /** Removes a key that was set on this layer. The layers below are not changed. */
  delete(key: K): void {
    this.#own.delete(key)
  }

  /** The entries of this layer alone. */
  get added(): ReadonlyMap<K, V> {
    return this.#own
  }

  get isEmpty(): boolean {
    return this.#own.size === 0 && (this.#below?.isEmpty ?? true)
  }

  all(): ReadonlyMap<K, V> {
    return this.#below ? new Map([...this.#below.all(), ...this.#own]) : this.#own
  }

  extend(): LayeredMap<K, V> {
    return new LayeredMap(this.#compacted())
  }

  /**
   * This map with its layers of similar size merged. That keeps the number of layers logarithmic, and so reads quick.
   */
  #compacted(): LayeredMap<K, V> | undefined {
    const below = this.#below
    if (this.#own.size === 0) return below
    if (!below || this.#own.size * 2 < below.#own.size) return this
    return new LayeredMap(below.#below, new Map([...below.#own, ...this.#own])).#compacted()
  }
}
