import type { Nodes } from './chunks.js'
import type { CompiledFile } from './compiled-file.js'
import type {
  Conditional,
  Declaration,
  DeclaredType,
  FactoryFunction,
  Instance,
  Member,
  Overload,
  Parameter,
  Shape,
  Type,
} from './model.js'
import { printType } from './print.js'
import { once, remembered } from './remembered.js'
import { callableShape, LazyMember, lazyObject } from './shapes.js'
import { decided, intersectionOf, shapeOf, substitute, unaliased, withExactParts, withKeyIn } from './substitute.js'
import {
  RECORD,
  type WireDeclaration,
  type WireNode,
  type WireOverload,
  type WireParameter,
  type WireShape,
  type WireType,
} from './wire.js'

const NONE: readonly never[] = Object.freeze([])
const UNKNOWN: Type = { kind: 'primitive', name: 'unknown' }

type ObjectType = Extract<Type, { kind: 'object' }>

/**
 * Turns the nodes of a table or chunk (wire.ts) into the types of model.ts. A decoder serves one compiled file, as each
 * file has its own way to load a class. Each part of a type is decoded when it is first read.
 */
export class Decoder {
  readonly #declarations = new Map<number, Declaration>()
  readonly #types = new Map<number, Type | undefined>()

  constructor(
    private readonly nodes: Nodes,
    readonly file: CompiledFile,
    /**
     * Set on a decoder that `capturing` made: the file's lasting decoder of the same nodes. That decoder supplies every
     * declaration that is not inside a function or block, so those are decoded only once.
     */
    private readonly outer?: Decoder,
    /** The decoders of the table and of every chunk reached from it. All of those decoders share this map. */
    private readonly others = new Map<Nodes, Decoder>(),
  ) {}

  /**
   * A decoder for one run of a site that names classes or factories declared inside a function. They are new objects at
   * each run, so their declarations cannot be shared with other runs.
   */
  capturing(file: CompiledFile): Decoder {
    return new Decoder(this.nodes, file, this)
  }

  declaration(index: number): Declaration {
    const wire = this.nodes.at(index) as WireDeclaration
    if (this.outer && !wire.scoped) return this.outer.declaration(index)
    return remembered(this.#declarations, index, () => this.#declare(wire))
  }

  optionalType(wire: WireType | undefined | null): Type | undefined {
    if (wire === undefined || wire === null) return undefined
    return typeof wire === 'number' ? this.#node(wire) : this.#type(wire)
  }

  types(wires: readonly unknown[]): Type[] {
    return wires.map(wire => this.#type(wire as WireType))
  }

  parameters(wires: readonly WireParameter[]): Parameter[] {
    return wires.map(wire => ({
      ...wire,
      type: this.optionalType(wire.type),
      optional: wire.optional ?? false,
      hasDefault: wire.hasDefault ?? false,
      rest: wire.rest ?? false,
      decorators: wire.decorators ?? NONE,
    }))
  }

  #declare(wire: WireDeclaration): Declaration {
    const { id, name, kind, origin = 'project', typeParameters = NONE, decorated, generated, local } = wire
    const { file } = this
    const meant = once(() => this.optionalType(wire.described))
    const shape = once(() => {
      const type = meant()
      return type?.kind === 'function' ? callableShape(type) : type && shapeOf(type)
    })
    const parameters = once(() => wire.parameters && this.parameters(wire.parameters))
    const factory = once(() => {
      const result = wire.isNamedResult && meant()
      return result ? (result as DeclaredType).declaration.factory : this.#factory(wire)
    })
    const isAlias = kind === 'alias' || kind === 'enum'
    return {
      id,
      name,
      kind,
      origin,
      typeParameters,
      decorated,
      generated,
      local,
      value: wire.factory ? undefined : file.classValueOf(id, kind === 'class' && id.startsWith('global#')),
      load: wire.factory ? undefined : file.loaderOf(id),
      get aliased() {
        // A class or interface that extends an array also counts as an alias, so that a mock returns an array for it.
        return isAlias || meant()?.kind === 'array' ? meant() : undefined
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
  }

  #factory({ id, factory }: WireDeclaration): FactoryFunction | undefined {
    if (!factory) return undefined
    const { file } = this
    const { name, at, awaited = false } = factory
    // A factory's parameters are in the compiled file's own table, even if the factory is declared in a shared chunk.
    const written = file.table.access[id]?.parameters
    const parameters = written && this.#root.parameters(written)
    const returns = this.optionalType(factory.returns)
    return { name, at, awaited, parameters, returns, load: file.factoryLoaderOf(id), local: file.localOf(id) }
  }

  /**
   * The decoder of the file's own table. It is always created first, because every chunk is reached through that table.
   */
  get #root(): Decoder {
    return this.others.values().next().value ?? this
  }

  #linked(chunk: number): Decoder {
    if (this.others.size === 0) this.others.set(this.nodes, this)
    const outer = this.outer
    return remembered(
      this.others,
      this.nodes.linked(chunk),
      nodes => new Decoder(nodes, this.file, outer ? outer.#linked(chunk) : undefined, this.others),
    )
  }

  /** Undefined for a `null` node, which says that the checker knows no more than the syntax. */
  #node(index: number): Type | undefined {
    if (this.#types.has(index)) return this.#types.get(index)
    const wire = this.nodes.at(index)
    // A function type may refer to itself. While it is being decoded, such a reference gets `unknown`.
    this.#types.set(index, UNKNOWN)
    const type: Type | undefined = isLink(wire)
      ? this.#linked(wire[1]).#node(wire[2])
      : isDeclaration(wire)
        ? { kind: 'declared', declaration: this.declaration(index), args: NONE }
        : this.optionalType(wire as WireType | null)
    this.#types.set(index, type)
    return type
  }

  #type(wire: WireType): Type {
    if (typeof wire === 'number') return this.#node(wire) ?? UNKNOWN
    if (typeof wire === 'string') return { kind: 'primitive', name: wire }
    switch (wire[0]) {
      case 'declared':
        return { kind: 'declared', declaration: this.declaration(wire[1]), args: this.types(wire.slice(2)) }
      case 'printed':
        return {
          ...(this.#type(wire[1]) as DeclaredType),
          [typeof wire[2] === 'string' ? 'alias' : 'written']: wire[2],
        }
      case 'checked':
        return this.#checked(this.#type(wire[1]), wire[2])
      case 'with': {
        const args = this.types(wire.slice(3))
        const type = this.optionalType(wire[1]) ?? { kind: 'unreadable', text: '', reason: '' }
        return substitute(type, new Map(wire[2].map((name, index) => [name, args[index] as Type])))
      }
      case 'member':
        return withKeyIn(this.#type(wire[1]), wire[2], this.#type(wire[3]))
      case 'awaited': {
        const result = this.#type(wire[1])
        const isPromise =
          unaliased(result).kind === 'promise' || shapeOf(result)?.members.some(({ name }) => name === 'then')
        return isPromise || unaliased(result) === result ? this.#type(wire[2]) : result
      }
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
        return { kind: wire[0], of: this.#type(wire[1]) }
      case 'map':
        return { kind: 'map', key: this.#type(wire[1]), of: this.#type(wire[2]) }
      case 'object':
        return this.#object(wire[1], { text: wire[2], picked: this.optionalType(wire[3]) })
      case 'unnamed':
        return this.#object(wire[1], { text: textOf(wire[1]), isUnnamed: true })
      case 'intersection':
        return intersectionOf(this.types(wire.slice(2)), wire[1])
      case 'function': {
        const overloads = wire[3]?.map(each => this.#overload(each))
        return { kind: 'function', returns: this.#type(wire[1]), text: wire[2] || 'Function', overloads }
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

  /**
   * Joins a type as it is written (`shown`), which decides its key, with the checker's `answer`, which gives its
   * members.
   */
  #checked(shown: Type, answer: WireType): Type {
    if (shown.kind !== 'declared') return spelledAs(shown, this.optionalType(answer))
    const resolved = () => {
      const type = this.#instance(answer) ? undefined : this.optionalType(answer)
      if (type?.kind === 'object' && shown.declaration.id === RECORD) return recordOf(type, shown.args[1])
      // With `type Part<T> = Pick<T, 'id'>`, the checker's answer for `Part<User>` must still have `User` as `picked`.
      const generic = type?.kind === 'object' ? unaliased(shown) : undefined
      return generic?.kind === 'object' && generic.picked ? spelledAs(generic, type) : type
    }
    return withExactParts(shown, resolved, () => this.#instance(answer))
  }

  #instance(wire: WireNode): Instance | undefined {
    if (typeof wire === 'number') return this.#instance(this.nodes.at(wire))
    if (isLink(wire)) return this.#linked(wire[1]).#instance(wire[2])
    if (typeof wire !== 'object' || !wire || isDeclaration(wire) || wire[0] !== 'instance') return undefined
    return { members: this.#members(wire[1]), defaults: this.types(wire.slice(2)) }
  }

  #object(wire: WireShape, fields: Omit<ObjectType, 'kind' | 'shape'>): Type {
    return lazyObject(fields, () => ({
      members: this.#members(wire.members),
      call: this.optionalType(wire.call),
      overloads: wire.overloads?.map(each => this.#overload(each)),
      construct: this.optionalType(wire.construct),
      index: this.optionalType(wire.index),
      open: wire.open ?? false,
    }))
  }

  #members(wires: WireShape['members']): Member[] {
    return wires.map(([name, type, optional]) => new LazyMember(name, !!optional, () => this.#type(type)))
  }

  #overload([accepts, required, hasRest, returns, extras]: WireOverload): Overload {
    const [position, ...parameters] = extras?.callback ?? []
    return {
      accepts,
      required,
      hasRest: !!hasRest,
      returns: this.#type(returns),
      callback: position === undefined ? undefined : { position, parameters: this.types(parameters) },
      returnsArgument: extras?.returnsArgument,
      narrowsThisTo: this.optionalType(extras?.narrowsThisTo),
    }
  }
}

function isLink(wire: WireNode): wire is Extract<WireNode, readonly ['link', ...unknown[]]> {
  return Array.isArray(wire) && wire[0] === 'link'
}

function isDeclaration(wire: WireNode): wire is WireDeclaration {
  return typeof wire === 'object' && wire !== null && !Array.isArray(wire)
}

/**
 * Joins the two views of a type that has no declaration. The members and results come from the checker's `answer`. The
 * text for messages and the key come from `shown`, the type as the syntax shows it.
 */
function spelledAs(shown: Type, answer: Type | undefined): Type {
  if (!answer || (answer.kind === 'unreadable' && !answer.conditional)) return shown
  const { text } = shown as { text: string }
  // The syntax cannot read `Deps['logger']`, but the checker's answer, such as `Logger`, is a key by itself.
  const isSpelled =
    shown.kind === 'unreadable' && (answer.kind === 'object' ? !answer.isUnnamed : printType(answer) !== 'Function')
  if (isSpelled) return answer
  if (answer.kind === 'function') return { ...answer, text }
  if (answer.kind !== 'object') return answer
  if (answer.parts) return shown
  const { picked, parts } = shown as Partial<ObjectType>
  return lazyObject({ text, picked, parts }, () => (picked ? shapeOfPart(answer.shape, picked, text) : answer.shape))
}

/**
 * The shape of a `Pick`, `Omit`, `Partial` or `Required` of `whole`. Each member gets the key that it has in `whole`.
 * If `whole` may have members that are not listed, so may the part, unless it is a `Pick`, which lists them all.
 */
function shapeOfPart(part: Shape, whole: Type, text: string): Shape {
  const isPick = text.startsWith('Pick<')
  const members = part.members.map(
    member => new LazyMember(member.name, member.optional, () => withKeyIn(whole, member.name, member.type)),
  )
  return { ...part, members, open: part.open || (!isPick && !!shapeOf(whole)?.open) }
}

/** Each member of `Record<'mail' | 'sms', Value>` has the key that is written for `Value`. */
function recordOf(answer: ObjectType, value: Type | undefined): Type {
  if (!value || value.kind === 'unreadable') return answer
  const { shape, text, isUnnamed } = answer
  const members = shape.members.map(({ name, optional }) => ({ name, optional, type: value }))
  return { kind: 'object', text, isUnnamed, shape: { ...shape, members } }
}

const MOST_PRINTED_MEMBERS = 4

function textOf({ members }: WireShape): string {
  const names = members.slice(0, MOST_PRINTED_MEMBERS).map(([name]) => name)
  return `{ ${[...names, ...(names.length === 0 || members.length > names.length ? ['…'] : [])].join(', ')} }`
}
