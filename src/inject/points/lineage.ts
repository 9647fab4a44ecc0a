import type { AnyClass, ClassMetadata, Parameter, Type } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import { argumentsOf, substitute, type TypeArguments } from '../../metadata/substitute.js'
import { isTopType } from '../keys/anatomy.js'
import { constructorParameters, type SourceParameter } from './constructor-source.js'

/** A class or one of its ancestors, with what its type parameters stand for. */
export interface Ancestor {
  readonly value: AnyClass
  readonly metadata: ClassMetadata | undefined
  /** The type that names it, where one does. */
  readonly type: Type | undefined
  readonly args: TypeArguments
}

const NO_ARGUMENTS: TypeArguments = new Map()

export function lineageOf(value: AnyClass, type?: Type): Ancestor[] {
  const lineage: Ancestor[] = []
  let named = type
  for (let each = value; typeof each === 'function' && each.prototype; each = Object.getPrototypeOf(each)) {
    const metadata = classMetadata(each)
    const args = named?.kind === 'declared' && named.args.length > 0 ? argumentsOf(named) : NO_ARGUMENTS
    lineage.push({ value: each, metadata, type: named, args })
    // A decorator may have put an uncompiled subclass in the place of the class that the type names.
    const isStandIn = !metadata && named?.kind === 'declared' && named.declaration.origin === 'project'
    if (!isStandIn) named = metadata?.base && substitute(metadata.base, args)
  }
  return lineage
}

export interface Constructor {
  readonly owner: Ancestor
  /** From the compile step if it read the class, else from its source text. */
  readonly parameters: readonly (Parameter | SourceParameter)[]
}

/** The platform's base classes whose arguments are all optional, although their `length` counts them. */
const NEEDS_NO_ARGUMENTS = /^(EventEmitter|Stream|Readable|Writable|Duplex|Transform|PassThrough|Array|\w*Error)$/

/** The constructor that `new` ends up in: the nearest that does more than pass its arguments on. */
export function constructorOf(lineage: readonly Ancestor[]): Constructor | undefined {
  for (const owner of lineage) {
    const { value, metadata, type } = owner
    const declared = type?.kind === 'declared' ? type.declaration.parameters : undefined
    const isPlatformBase = NEEDS_NO_ARGUMENTS.test(value.name) && !/^class\b/.test(String(value))
    if (!metadata && !declared && isPlatformBase) return undefined
    const parameters = metadata ? metadata.parameters : (declared ?? constructorParameters(value))
    if (parameters && !passesOn(parameters)) return { owner, parameters }
  }
  return undefined
}

function passesOn(parameters: Constructor['parameters']): boolean {
  const [first] = parameters
  if (!first?.rest) return false
  const type = 'type' in first ? first.type : undefined
  return type?.kind === 'array' ? isTopType(type.of) : type?.kind !== 'tuple'
}
