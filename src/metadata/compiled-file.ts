/** How one compiled file gets at the classes and factories that its types name. */
import type { Thunk, WireAccess, WireTable } from './wire.js'

export class CompiledFile {
  constructor(
    readonly table: WireTable,
    private readonly thunks: readonly Thunk[],
    /**
     * The thunks of the classes and factories that are declared inside a function, by id. Each run of that function
     * makes new classes, so a site passes the thunks each time that its code runs (see `Carrier`).
     */
    private readonly captured?: ReadonlyMap<string, Thunk | undefined>,
  ) {}

  capturing(ids: readonly string[], thunks: ArrayLike<Thunk>): CompiledFile {
    return new CompiledFile(this.table, this.thunks, new Map(ids.map((id, index) => [id, thunks[index]])))
  }

  localOf(id: string): Thunk | undefined {
    return this.captured?.get(id)
  }

  /**
   * A thunk that gives a class without loading anything: a global, or a class that the file declares or imports as a
   * value. Undefined for any other class.
   */
  classValueOf(id: string, isGlobal: boolean): Thunk | undefined {
    if (isGlobal) return () => functionAt(globalThis, id.slice('global#'.length).split('.'), [])
    const value = this.table.access[id]?.value
    return value === undefined ? this.localOf(id) : this.thunks[value]
  }

  /** A thunk that gives a factory function, or a promise of that function. A method comes bound to its object. */
  factoryLoaderOf(id: string): Thunk | undefined {
    const method = this.table.access[id]?.method ?? []
    const value = this.classValueOf(id, false)
    return value ? () => functionAt(value(), [], method) : this.loaderOf(id)
  }

  /** A thunk that loads the module which exports a class or factory, and gives that export or a promise of it. */
  loaderOf(id: string): Thunk | undefined {
    const { load, method = [] }: WireAccess = this.table.access[id] ?? {}
    if (!load) return undefined
    const [thunk, ...path] = load
    return () => {
      const module = this.thunks[thunk]?.()
      // In Jest, `import()` gives a promise of another realm, so `instanceof` would not do.
      const isPromise = Object.prototype.toString.call(module) === '[object Promise]'
      const find = (loaded: unknown) => exportAt(loaded, path, method)
      return isPromise ? (module as Promise<unknown>).then(find) : find(module)
    }
  }
}

/**
 * Looks for an export both with and without a leading `default`. With `module.exports = Pool`, `import()` gives
 * `{ default: Pool }`, while `require()` gives `Pool` itself.
 */
function exportAt(module: unknown, path: readonly string[], method: readonly string[]): unknown {
  const other = path[0] === 'default' ? path.slice(1) : ['default', ...path]
  return functionAt(module, path, method) ?? functionAt(module, other, method)
}

/**
 * The function at `path` below `start`. If `method` is not empty, the path goes on with those names, and the function
 * is bound to the object that has it.
 */
function functionAt(start: unknown, path: readonly string[], method: readonly string[]): unknown {
  let holder: unknown
  let found = start
  for (const name of [...path, ...method]) {
    holder = found
    found = name in Object(holder) ? Object(holder)[name] : undefined
  }
  if (typeof found !== 'function') return undefined
  return method.length > 0 ? found.bind(holder) : found
}
