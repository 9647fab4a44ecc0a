import type {
  Conditional,
  Declaration,
  DeclaredType,
  FactoryFunction,
  Overload,
  Parameter,
  Shape,
  Type,
} from './model.js'
import { remembered } from './remembered.js'
import { LazyMember } from './shapes.js'
import { decided, intersectionOf, shapeOf } from './substitute.js'
import type {
  Thunk,
  WireAccess,
  WireDeclaration,
  WireFactory,
  WireOverload,
  WireParameter,
  WireShape,
  WireTable,
  WireType,
} from './wire.js'

const NONE: readonly never[] = Object.freeze([])

/** Turns one file's table into the model, a declaration at a time. */
export class Decoder {
  private readonly declarations = new Map<number, Declaration>()
  private readonly sharedTypes = new Map<number, Type>()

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
    // A file's table may describe much of a library, so each part is decoded when it is first read.
    const aliased = once(() => this.optionalType(wire.aliased))
    const shape = once(() => {
      if (wire.shape) return this.shape(wire.shape)
      const meant = aliased()
      return meant && (meant.kind === 'object' || wire.isNamedResult) ? shapeOf(meant) : undefined
    })
    const parameters = once(() => wire.parameters && this.parameters(wire.parameters))
    const factory = once(() => {
      const result = wire.isNamedResult && aliased()
      if (result) return result.kind === 'declared' ? result.declaration.factory : undefined
      return wire.factory && this.factory(wire.factory, captured)
    })
    const declaration: Declaration = {
      id,
      name,
      kind,
      origin,
      typeParameters,
      decorated,
      local,
      hasMethods: wire.hasMethods,
      value,
      load,
      get aliased() {
        return aliased()
      },
      get shape() {
        return shape()
      },
      get parameters() {
        return parameters()
      },
      get factory() {
        return factory()
      },
    }
    this.declarations.set(index, declaration)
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
      implementations: wire.implementations,
      factories: wire.factories,
      listedAs: wire.listedAs,
      at: wire.at,
    }))
  }

  private type(wire: WireType): Type {
    if (typeof wire === 'number' && wire < 0) return this.sharedType(~wire)
    if (typeof wire === 'number') return { kind: 'declared', declaration: this.declaration(wire), args: NONE }
    if (typeof wire === 'string') return { kind: 'primitive', name: wire }
    switch (wire[0]) {
      case 'declared':
        return { kind: 'declared', declaration: this.declaration(wire[1]), args: this.types(wire.slice(2)) }
      case 'defaults':
        return { ...(this.type(wire[1]) as DeclaredType), written: wire[2] }
      case 'resolved':
        return { ...(this.type(wire[1]) as DeclaredType), resolved: this.type(wire[2]) }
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
      case 'intersection':
        return intersectionOf(this.types(wire.slice(2)), wire[1])
      case 'function': {
        const overloads = wire[3]?.map(each => this.overload(each))
        return { kind: 'function', returns: this.type(wire[1]), text: wire[2] || 'Function', overloads }
      }
      case 'conditional':
        return decided(this.types(wire.slice(1)) as unknown as Conditional)
      case 'parameter':
        return { kind: 'parameter', name: wire[1] }
      case 'unreadable':
        return { kind: 'unreadable', text: wire[1], reason: wire[2] }
      default:
        return { kind: wire[0] }
    }
  }

  private sharedType(index: number): Type {
    return remembered(this.sharedTypes, index, () => this.type(this.table.types[index] as WireType))
  }

  private shape(wire: WireShape): Shape {
    return {
      members: wire.members.map(([name, type, optional]) => new LazyMember(name, !!optional, () => this.type(type))),
      call: this.optionalType(wire.call),
      overloads: wire.overloads?.map(each => this.overload(each)),
      construct: this.optionalType(wire.construct),
      index: this.optionalType(wire.index),
      open: wire.open ?? false,
    }
  }

  private overload([accepts, required, hasRest, returns, position, ...parameters]: WireOverload): Overload {
    const callback = position === undefined ? undefined : { position, parameters: this.types(parameters) }
    return { accepts, required, hasRest: !!hasRest, returns: this.type(returns), callback }
  }
}

function once<T>(compute: () => T): () => T {
  let computed: { readonly value: T } | undefined
  return () => {
    computed ??= { value: compute() }
    return computed.value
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
