interface Store<K, V> {
  get(key: K): V | undefined
  set(key: K, value: V): unknown
}

/** The value that `store` has for `key`. If it has none, `make` is called, and its result is stored and returned. */
export function remembered<K, V>(store: Store<K, V>, key: K, make: (key: K) => V): V {
  const known = store.get(key)
  if (known !== undefined) return known
  const made = make(key)
  store.set(key, made)
  return made
}

/**
 * A function that calls `compute` the first time, and then repeats the result. If `compute` itself calls the function,
 * as it does for a recursive type, that inner call gets `undefined`.
 */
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
