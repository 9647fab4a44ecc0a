import type { Declaration, FactoryFunction, Parameter, Shape, Type } from './model.js'
import { shapeOf } from './substitute.js'
import type {
  Thunk,
  WireAccess,
  WireDeclaration,
  WireFactory,
  WireParameter,
  WireShape,
  WireTable,
  WireType,
} from './wire.js'

const NONE: readonly never[] = Object.freeze([])

/** Turns one file's table into the model, a declaration at a time. */
export class Decoder {
  private readonly declarations = new Map<number, Declaration>()

  constructor(
    readonly table: WireTable,
    private readonly thunks: readonly Thunk[],
    private readonly site?: { readonly file: Decoder; readonly captured: ReadonlyMap<number, Thunk | undefined> },
  ) {}

  /** A decoder for one evaluation of a site that names function-local classes or factories. */
  capturing(declarations: readonly number[], thunks: ArrayLike<Thunk>): Decoder {
    const captured = new Map(declarations.map((declaration, index) => [declaration, thunks[index]]))
    return new Decoder(this.table, this.thunks, { file: this, captured })
  }

  declaration(index: number): Declaration {
    const known = this.declarations.get(index)
    if (known) return known
    const wire = this.table.declarations[index] as WireDeclaration
    if (this.site && !wire.scoped) return this.site.file.declaration(index)

    const { id, name, kind, origin = 'project', typeParameters = NONE, decorated, local } = wire
    const captured = this.site?.captured.get(index)
    const value = wire.factory ? undefined : wire.value === undefined ? captured : this.thunks[wire.value]
    const load = this.loader(wire)
    const declaration: { -readonly [K in keyof Declaration]: Declaration[K] } = {
      id,
      name,
      kind,
      origin,
      typeParameters,
      decorated,
      local,
      value,
      load,
    }
    // Registered before its parts are read, as they may lead back to it.
    this.declarations.set(index, declaration)
    const aliased = this.optionalType(wire.aliased)
    declaration.aliased = aliased
    declaration.shape = wire.shape ? this.shape(wire.shape) : aliased?.kind === 'object' ? aliased.shape : undefined
    declaration.parameters = wire.parameters && this.parameters(wire.parameters)
    declaration.factory = wire.factory && this.factory(wire.factory, captured)
    if (wire.isNamedResult && aliased?.kind === 'declared') {
      // Getters, as the result may be what is being decoded further out.
      Object.defineProperties(declaration, {
        shape: { get: () => shapeOf(aliased) },
        factory: { get: () => aliased.declaration.factory },
      })
    }
    return declaration
  }

  private factory(wire: WireFactory, local: Thunk | undefined): FactoryFunction {
    const { name, at, awaited = false, path = NONE } = wire
    const value = wire.value === undefined ? local : this.thunks[wire.value]
    const load = value ? () => functionAt(value(), NONE, path) : this.loader(wire, path)
    return { name, at, awaited, parameters: wire.parameters && this.parameters(wire.parameters), load, local }
  }

  private loader({ load }: WireAccess, method: readonly string[] = NONE): Thunk | undefined {
    if (!load) return undefined
    const [thunk, ...path] = load
    return () => {
      const module = this.thunks[thunk]?.()
      // Not `instanceof`: in Jest, import() gives a promise of another realm.
      const isPromise = Object.prototype.toString.call(module) === '[object Promise]'
      const find = (loaded: unknown) => exportAt(loaded, path, method)
      return isPromise ? (module as Promise<unknown>).then(find) : find(module)
    }
  }

  optionalType(wire: WireType | undefined): Type | undefined {
    return wire === undefined ? undefined : this.type(wire)
  }

  types(wires: readonly unknown[]): Type[] {
    return wires.map(wire => this.type(wire as WireType))
  }

  parameters(wires: readonly WireParameter[]): Parameter[] {
    return wires.map(wire => ({
      name: wire.name,
      type: this.optionalType(wire.type),
      optional: wire.optional ?? false,
      hasDefault: wire.hasDefault ?? false,
      rest: wire.rest ?? false,
      decorators: wire.decorators ?? NONE,
      at: wire.at,
    }))
  }

  private type(wire: WireType): Type {
    if (typeof wire === 'number') return { kind: 'declared', declaration: this.declaration(wire), args: NONE }
    if (typeof wire === 'string') return { kind: 'primitive', name: wire }
    switch (wire[0]) {
      case 'declared':
        return { kind: 'declared', declaration: this.declaration(wire[1]), args: this.types(wire.slice(2)) }
      case 'marker':
        return { kind: 'marker', marker: wire[1], args: this.types(wire.slice(2)) }
      case 'builtin':
        return { kind: 'builtin', name: wire[1] }
      case 'literal':
        return { kind: 'literal', value: wire[1] }
      case 'union':
      case 'tuple':
        return { kind: wire[0], of: this.types(wire.slice(1)) }
      case 'array':
      case 'set':
      case 'promise':
        return { kind: wire[0], of: this.type(wire[1]) }
      case 'map':
        return { kind: 'map', key: this.type(wire[1]), of: this.type(wire[2]) }
      case 'object':
        return { kind: 'object', shape: this.shape(wire[1]), text: wire[2], picked: this.optionalType(wire[3]) }
      case 'function':
        return { kind: 'function', returns: this.type(wire[1]), text: wire[2] }
      case 'parameter':
        return { kind: 'parameter', name: wire[1] }
      case 'unreadable':
        return { kind: 'unreadable', text: wire[1], reason: wire[2] }
      default:
        return { kind: wire[0] }
    }
  }

  private shape(wire: WireShape): Shape {
    return {
      members: wire.members.map(([name, type, optional]) => ({ name, type: this.type(type), optional: !!optional })),
      call: this.optionalType(wire.call),
      open: wire.open ?? false,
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
