/**
 * To the checker, `Deps<Id>` is `Deps<string>`, and `Deps<Named<'main', Bell>>` is `Deps<Bell>`. A member that is taken
 * from such a type, by `extends` or by an index, would lose its key. So the member's draft names the type as it is
 * written, and the run time reads the key from there.
 */
import type { Type } from '../../metadata/model.js'
import type { Draft, Trail } from '../emit/drafts.js'
import { partsOf } from '../types/basics.js'
import type { Declared, Use } from '../types/declared.js'
import type { TypeReader } from '../types/type-reader.js'
import type { Describer } from './describer.js'
import type { ShapeDraft } from './members.js'
import { type AnyNode, declarationOf } from './nodes.js'
import { type Job, SyntaxKind, type TsSymbol, type TsType, ts } from './typescript.js'

/** The shape of a class or interface, in which each inherited property has the key that its base spells. */
export function* withInheritedKeys(
  describer: Describer,
  symbol: TsSymbol,
  type: TsType,
  shape: ShapeDraft,
  trail: Trail,
): Job<ShapeDraft> {
  const { annotations, symbols, writer } = describer
  const { reader } = annotations
  const bases = basesOf(symbols.declared(symbol), reader).filter(base => hasAliasArgument(base, reader))
  if (bases.length === 0) return shape
  const holder = ['intersection', '', ...bases.map(base => writer.type(base, 'injectable', trail))]
  const own = new Set<unknown>(symbol.declarations.map(handle => handle.resolve()))
  const isInherited = (property: TsSymbol) => {
    const node = property.flags & ts.SymbolFlags.Method ? undefined : declarationOf(property)
    // A parameter property stands in its class's constructor.
    return !!node?.type && !isComputed(node.type) && !own.has(node.parent) && !own.has(node.parent.parent)
  }
  const inherited = new Set<Draft>((yield* type.getProperties.gen()).filter(isInherited).map(({ name }) => name))
  const members = (shape.members as Draft[][]).map(([name, answer, ...optional]) => [
    name,
    inherited.has(name) ? ['member', holder, name, answer] : answer,
    ...optional,
  ])
  return { ...shape, members }
}

/** Whether an annotation contains a mapped, conditional or indexed type, which only the checker can work out. */
function isComputed(node: AnyNode): boolean {
  const { MappedType, ConditionalType, IndexedAccessType } = SyntaxKind
  return [MappedType, ConditionalType, IndexedAccessType].includes(node.kind) || !!node.forEachChild(isComputed)
}

/**
 * The draft of `holder[name]`, such as `Deps<Id>['id']`, with the key that `holder`'s written arguments give it.
 * `answer` is the checker's type for that member.
 */
export function withIndexedKey(
  describer: Describer,
  holder: AnyNode,
  name: string,
  answer: Draft,
  trail: Trail,
): Draft {
  const { annotations, writer } = describer
  const found = annotations.isHandWritten(holder) && annotations.locateType(holder)
  const written = found && annotations.reader.readWhole(found.node, found.scope)
  return written && hasAliasArgument(written, annotations.reader)
    ? ['member', writer.type(written, 'injectable', trail), name, answer]
    : answer
}

/** What one of the project's classes or interfaces extends, as it is written. */
function basesOf(declared: Declared | undefined, reader: TypeReader): Type[] {
  const { scope, binding, classNode } = declared ?? {}
  if (!scope || scope.file.isInPackage) return []
  const ofInterfaces = (binding?.types ?? []).flatMap(node =>
    node.type === 'TSInterfaceDeclaration'
      ? node.extends.flatMap(
          each => reader.reference(each.expression, each.typeArguments, scope.generic(node), each) ?? [],
        )
      : [],
  )
  const ofClass = classNode && reader.baseOf(classNode, scope.generic(classNode))
  return ofClass ? [ofClass, ...ofInterfaces] : ofInterfaces
}

/**
 * Whether a type is a generic with an alias or a marker among its written arguments, as `Deps<Id>` is. The same is
 * asked of the types that it extends, aliases or is made of.
 */
function hasAliasArgument(type: Type, reader: TypeReader, seen = new Set<string>()): boolean {
  const inner = (each: Type) => hasAliasArgument(each, reader, seen)
  if (type.kind === 'object') return partsOf(type).some(inner)
  if (type.kind !== 'declared') return false
  const { declaration, args, given } = type as Use
  if (args.slice(0, given).some(hasAlias)) return true
  if (declaration.origin !== 'project' || seen.has(declaration.id)) return false
  seen.add(declaration.id)
  return (declaration.aliased ? [declaration.aliased] : basesOf(declaration, reader)).some(inner)
}

function hasAlias(type: Type): boolean {
  const isAlias = type.kind === 'marker' || (type.kind === 'declared' && type.declaration.kind === 'alias')
  return isAlias || partsOf(type).some(hasAlias)
}
