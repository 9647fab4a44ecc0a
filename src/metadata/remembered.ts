interface Store<K, V> {
  get(key: K): V | undefined
  set(key: K, value: V): unknown
}

/** What a map holds for a key, having stored what `make` gives if that is nothing. */
export function remembered<K, V>(store: Store<K, V>, key: K, make: (key: K) => V): V {
  const known = store.get(key)
  if (known !== undefined) return known
  const made = make(key)
  store.set(key, made)
  return made
}

/** A value that is worked out when it is first needed. While that is under way, a question about it gets `undefined`. */
export function once<T>(compute: () => T): () => T | undefined {
  let value: T | undefined
  let isStarted = false
  return () => {
    if (!isStarted) {
      isStarted = true
      try {
        value = compute()
      } catch (error) {
        isStarted = false
        throw error
      }
    }
    return value
  }
}
