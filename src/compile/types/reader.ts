/**
 * The methods of `TypeReader` that its helpers call. Types are recursive, so the reader and its helpers need each
 * other. The helpers import this interface, which keeps the imports free of cycles.
 */
import type { Class, Decorator, Node, TSTypeParameterInstantiation } from 'oxc-parser'
import type { DecoratorUse, Parameter, Type } from '../../metadata/model.js'
import type { Linker } from '../link/linker.js'
import type { Scope } from '../source/scope.js'

export type TypeArguments = TSTypeParameterInstantiation | null | undefined

export interface Reader {
  readonly linker: Linker
  read(node: Node, scope: Scope): Type
  readWhole(node: Node, scope: Scope): Type
  nested<T>(step: () => T): T | undefined
  reference(name: Node, typeArguments: TypeArguments, scope: Scope, whole: Node): Type | undefined
  instanceOf(expression: Node, typeArguments: TypeArguments, scope: Scope): Type | undefined
  baseOf(node: Class, scope: Scope): Type | undefined

  readonly parameters: {
    list(nodes: readonly Node[], scope: Scope): Parameter[]
    decorators(nodes: readonly Decorator[] | undefined, scope: Scope): DecoratorUse[]
  }
}
