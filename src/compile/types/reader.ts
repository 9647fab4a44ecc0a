/** What the parts of the type reader may ask of one another. Types are recursive, so each part needs the others. */
import type { Class, Decorator, Node, TSTypeParameterInstantiation } from 'oxc-parser'
import type { DecoratorUse, Overload, Parameter, Shape, Type } from '../../metadata/model.js'
import type { AmbientDeclarations } from '../link/ambient.js'
import type { Linker, Target } from '../link/linker.js'
import type { Binding, Scope } from '../source/scope.js'
import type { Signature } from '../source/syntax.js'
import type { Declared } from './declared.js'

type TypeArguments = TSTypeParameterInstantiation | null | undefined

export interface Reader {
  readonly linker: Linker
  readonly ambient: AmbientDeclarations
  read(node: Node, scope: Scope): Type
  readWhole(node: Node, scope: Scope): Type
  global(name: string): Type
  nested<T>(step: () => T): T | undefined
  reference(name: Node, typeArguments: TypeArguments, scope: Scope, whole?: Node): Type
  instanceOf(expression: Node, typeArguments: TypeArguments, scope: Scope): Type | undefined

  readonly shapes: {
    ofDeclarations(parts: readonly Pick<Binding, 'types' | 'scope'>[], args: readonly Type[], self: Type): Shape
    overloadsOf(signatures: readonly Signature[], scope: Scope): readonly Overload[] | undefined
    staticsOf(declaration: Declared): Shape | undefined
    baseOf(node: Class, scope: Scope): Type | undefined
    returnType(signature: Signature, scope: Scope): Type
  }
  readonly parameters: {
    list(nodes: readonly Node[], scope: Scope): Parameter[]
    decorators(nodes: readonly Decorator[] | undefined, scope: Scope): DecoratorUse[]
  }
  readonly inference: {
    resultOf(signature: Signature, scope: Scope): Type
    typeOfField(initial: Node, scope: Scope): Type
    shapeOfValue(target: Target): Shape | undefined
  }
}
