/** What the parts of the type reader may ask of one another. Types are recursive, so each part needs the others. */
import type { Class, Decorator, Node, TSTypeParameterInstantiation } from 'oxc-parser'
import type { DecoratorUse, Parameter, Shape, Type } from '../../inject/metadata/model.js'
import type { Linker, Target } from '../link/linker.js'
import type { Scope } from '../source/scope.js'
import type { Signature } from '../source/syntax.js'

type TypeArguments = TSTypeParameterInstantiation | null | undefined

export interface Reader {
  readonly linker: Linker
  read(node: Node, scope: Scope): Type
  readWhole(node: Node, scope: Scope): Type
  nested<T>(step: () => T): T | undefined
  reference(name: Node, typeArguments: TypeArguments, scope: Scope, whole?: Node): Type
  instanceOf(expression: Node, typeArguments: TypeArguments, scope: Scope): Type | undefined

  readonly shapes: {
    ofDeclarations(nodes: readonly Node[], outer: Scope): Shape
    baseOf(node: Class, scope: Scope): Type | undefined
    returnType(signature: Signature, scope: Scope): Type
  }
  readonly parameters: {
    list(nodes: readonly Node[], scope: Scope): Parameter[]
    decorators(nodes: readonly Decorator[] | undefined, scope: Scope): DecoratorUse[]
  }
  readonly inference: {
    resultOf(signature: Signature, scope: Scope): Type
    /** `self` is what the field's class declares. */
    typeOfField(initial: Node, scope: Scope, self?: Shape): Type
    shapeOfValue(target: Target): Shape | undefined
  }
}
