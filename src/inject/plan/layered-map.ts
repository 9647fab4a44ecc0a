/** A map that is extended without changing or copying the one below. Values must not be undefined. */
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

  /** Takes back what was set since `extend`. */
  delete(key: K): void {
    this.#own.delete(key)
  }

  /** What was set since `extend`. */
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

  /** Layers of like size are merged, which keeps their number logarithmic. */
  #compacted(): LayeredMap<K, V> | undefined {
    const below = this.#below
    if (this.#own.size === 0) return below
    if (!below || this.#own.size * 2 < below.#own.size) return this
    return new LayeredMap(below.#below, new Map([...below.#own, ...this.#own])).#compacted()
  }
}
