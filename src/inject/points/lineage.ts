import type { AnyClass, ClassMetadata, Parameter, Type } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import { argumentsOf, substitute, type TypeArguments } from '../../metadata/substitute.js'
import { isTopType } from '../keys/anatomy.js'
import { constructorParameters, type SourceParameter } from './constructor-source.js'

/** A class or one of its ancestors, with what its type parameters stand for. */
export interface Ancestor {
  readonly value: AnyClass
  readonly metadata: ClassMetadata | undefined
  /** The type by which the class was asked for or extended, with its type arguments, if that is known. */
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
    // A class decorator may replace a class with a subclass that has no metadata. The type then describes the next
    // ancestor.
    const isStandIn = !metadata && named?.kind === 'declared' && named.declaration.origin === 'project'
    if (!isStandIn) named = metadata?.base && substitute(metadata.base, args)
  }
  return lineage
}

export interface Constructor {
  readonly owner: Ancestor
  /** From the compile step if that read the class, and otherwise from the class's source text. */
  readonly parameters: readonly (Parameter | SourceParameter)[]
}

/** Node's and JavaScript's base classes whose arguments are all optional, although their `length` counts some. */
const NEEDS_NO_ARGUMENTS = /^(EventEmitter|Stream|Readable|Writable|Duplex|Transform|PassThrough|Array|\w*Error)$/

/**
 * The constructor whose parameters are injected: the nearest in the lineage that is more than `constructor(...args)`.
 */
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
