/** Writes types in the wire format. */
import type { Overload, Shape, Type } from '../../metadata/model.js'
import type { WireOverload, WireShape, WireType } from '../../metadata/wire.js'
import type { Declared } from '../types/declared.js'

/** How a type is come by, which decides how much is written of the declarations that it names. */
export interface Reach {
  /** Steps from the file. */
  readonly distance: number
  /** As a dependency or data member; as a call's result; or only to be named. */
  readonly as: 'member' | 'result' | 'name'
  /** Whether a real object may be asked for through it, for which a factory's result needs its factory. */
  readonly asks: boolean
  /** Whether `sample` makes data of it. */
  readonly isSampled?: boolean
}

export class TypeWriter<R extends Reach> {
  /** The types of members, each once. */
  readonly types: WireType[] = []
  /** The length of their text so far. */
  size = 0
  readonly #indexes = new Map<string, number>()

  constructor(private readonly indexOf: (declaration: Declared, from: R) => number) {}

  /** A declaration's members. Nothing is told by the text of their function types, and without it many are alike. */
  members(shape: Shape, from: R): WireShape {
    return this.#shape(shape, from, type =>
      this.#shared(this.type(type.kind === 'function' ? { ...type, text: '' } : type, from)),
    )
  }

  #shared(wire: WireType): WireType {
    if (typeof wire !== 'object') return wire
    const text = JSON.stringify(wire)
    let index = this.#indexes.get(text)
    if (index === undefined) {
      index = this.types.push(wire) - 1
      this.#indexes.set(text, index)
      this.size += text.length
    }
    return ~index
  }

  #shape(shape: Shape, from: R, write = (type: Type) => this.type(type, from)): WireShape {
    const { members, call, overloads, construct, index, open } = shape
    return {
      members: members.map(({ name, type, optional }) => (optional ? [name, write(type), 1] : [name, write(type)])),
      call: call && this.#result(call, from),
      overloads: overloads?.map(each => this.#overload(each, from)),
      construct: construct && this.#result(construct, from),
      index: index && this.type(index, from),
      open: open || undefined,
    }
  }

  #result(type: Type, from: R): WireType {
    return this.type(type, { ...from, as: from.as === 'name' ? 'name' : 'result', asks: false, isSampled: false })
  }

  #overload({ accepts, required, hasRest, returns, callback }: Overload, from: R): WireOverload {
    const wire = [accepts, required, hasRest ? 1 : 0, this.#shared(this.#result(returns, from))] as const
    return callback ? [...wire, callback.position, ...callback.parameters.map(each => this.#result(each, from))] : wire
  }

  list(types: readonly Type[], from: R): WireType[] {
    return types.map(type => this.type(type, from))
  }

  type(type: Type, from: R): WireType {
    switch (type.kind) {
      case 'declared': {
        const named: R = type.resolved ? { ...from, as: 'name', distance: Number.POSITIVE_INFINITY } : from
        const index = this.indexOf(type.declaration as Declared, named)
        // What a package's type does with its arguments is mostly to return them.
        const given: R =
          named.as === 'member' && !named.isSampled && type.declaration.origin === 'package'
            ? { ...named, as: 'result' }
            : named
        const whole: WireType = type.args.length === 0 ? index : ['declared', index, ...this.list(type.args, given)]
        const wire = this.#shared(type.written === undefined ? whole : ['defaults', whole, type.written])
        return type.resolved ? this.#shared(['resolved', wire, this.type(type.resolved, from)]) : wire
      }
      case 'marker': {
        const asks = type.marker === 'Spied' || (from.asks && type.marker !== 'Mocked')
        return ['marker', type.marker, ...this.list(type.args, { ...from, asks })]
      }
      case 'builtin':
        return ['builtin', type.name]
      case 'primitive':
        return type.name
      case 'literal':
        return ['literal', type.value]
      case 'union':
      case 'tuple':
        return [type.kind, ...this.list(type.of, from)]
      case 'array':
      case 'set':
      case 'promise':
        return [type.kind, this.type(type.of, from)]
      case 'map':
        return ['map', this.type(type.key, from), this.type(type.of, from)]
      case 'object': {
        if (type.parts) return this.#shared(['intersection', type.text, ...this.list(type.parts, asMember(from))])
        const shape = this.#shape(
          type.shape,
          type.picked?.kind === 'declared' ? { ...from, asks: false } : asMember(from),
        )
        return type.picked ? ['object', shape, type.text, this.type(type.picked, from)] : ['object', shape, type.text]
      }
      case 'function': {
        const returns = this.#result(type.returns, from)
        const overloads = type.overloads?.map(each => this.#overload(each, from))
        return overloads
          ? ['function', returns, type.text, overloads]
          : type.text
            ? ['function', returns, type.text]
            : ['function', returns]
      }
      case 'parameter':
        return ['parameter', type.name]
      case 'unreadable':
        return type.conditional
          ? ['conditional', ...this.list(type.conditional, from)]
          : ['unreadable', type.text, type.reason]
      case 'this':
      case 'runner-argument':
        return [type.kind]
      case 'value':
        throw new TypeError('A key that is a value cannot come from a type annotation')
    }
  }
}

/** What an object type is made of is needed as much when that type is a result. */
function asMember<R extends Reach>(from: R): R {
  return from.as === 'result' ? { ...from, as: 'member' } : from
}
