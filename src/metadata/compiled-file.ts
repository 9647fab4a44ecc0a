/** How one compiled file gets at the classes and factories that its types name. */
import type { Thunk, WireAccess, WireTable } from './wire.js'

export class CompiledFile {
  constructor(
    readonly table: WireTable,
    private readonly thunks: readonly Thunk[],
    /** For one evaluation of a site: the function-local classes and factories that it can see, by id. */
    private readonly captured?: ReadonlyMap<string, Thunk | undefined>,
  ) {}

  capturing(ids: readonly string[], thunks: ArrayLike<Thunk>): CompiledFile {
    return new CompiledFile(this.table, this.thunks, new Map(ids.map((id, index) => [id, thunks[index]])))
  }

  localOf(id: string): Thunk | undefined {
    return this.captured?.get(id)
  }

  /** Gives a class, where the file holds it as a value anyway. */
  classValueOf(id: string, isGlobal: boolean): Thunk | undefined {
    if (isGlobal) return () => functionAt(globalThis, id.slice('global#'.length).split('.'), [])
    const value = this.table.access[id]?.value
    return value === undefined ? this.localOf(id) : this.thunks[value]
  }

  /** Gives a factory, bound to its object, or a promise of that. */
  factoryLoaderOf(id: string): Thunk | undefined {
    const method = this.table.access[id]?.method ?? []
    const value = this.classValueOf(id, false)
    return value ? () => functionAt(value(), [], method) : this.loaderOf(id)
  }

  /** Loads the module that exports a class or a factory, and gives that or a promise of it. */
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

/** A CommonJS module's exports are under `default` when it is imported, and are the default when it is required. */
function exportAt(module: unknown, path: readonly string[], method: readonly string[]): unknown {
  const other = path[0] === 'default' ? path.slice(1) : ['default', ...path]
  return functionAt(module, path, method) ?? functionAt(module, other, method)
}

/** The function at `path`; or the `method` of what is there, bound to the object that has it. */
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
