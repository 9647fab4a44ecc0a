/** Describes a type by the name of its alias, where a test may ask for a mock by that name. */

import type { Draft } from '../emit/drafts.js'
import { namedBy } from '../types/declarations.js'
import { DATA, type Describer, inside, type Position } from './describer.js'
import { describeUse, isComputedAlias } from './generics.js'
import type { AnyNode } from './nodes.js'
import { hasMethods, isDeferred } from './type-facts.js'
import { each, type Job, SyntaxKind, type TsType, ts } from './typescript.js'
import { keyWrittenAt } from './written-keys.js'

const PARTS = ['Pick', 'Omit', 'Partial', 'Required']

/** Describes a type under the name of its alias. Undefined if the type has no alias that a test could ask for. */
export function* describeByAlias(
  describer: Describer,
  type: TsType,
  position: Position,
  hint: AnyNode | undefined,
): Job<Draft> {
  const { symbols, writer } = describer
  const { TypeFlags } = ts
  // An alias of a class or interface, as in `type Db = Pool`, is only another name, and not a key of its own.
  if (type.isTypeReference() || type.isClassOrInterface() || type.flags & TypeFlags.Instantiable) return undefined
  const isObject = !!(type.flags & (TypeFlags.Object | TypeFlags.Intersection))
  // The checker forgets some aliases, such as `type Desk = ReturnType<typeof f>`, so the annotation is tried first.
  if (isObject && hint && isNaming(hint) && position.need !== 'name') {
    const written = yield* keyWrittenAt(describer, hint, type, position)
    if (written) return written
  }

  const symbol =
    (yield* type.getAliasSymbol.gen()) ?? (type.flags & TypeFlags.EnumLiteral ? yield* type.getSymbol.gen() : undefined)
  const declared = symbols.declared(symbol)
  if (!symbol || !declared) return undefined
  const args = yield* type.getAliasTypeArguments.gen()
  const global = symbols.globalName(symbol)
  if (args[0] && global === 'Readonly') return yield* describer.type(args[0], position)
  if (args[0] && PARTS.includes(global ?? ''))
    return yield* describePart(describer, type, args[0], global as string, position)

  const meant = namedBy(declared)
  if (args.length === 0)
    return meant ? writer.type(meant, position.need, position.trail) : writer.header(declared, position.need)
  const parts = type.isIntersectionType() ? yield* type.getTypes.gen() : [type]
  if (meant || !isObject || (yield* each(parts, isDeferred)).includes(true)) return undefined
  // An alias of a function is described anew for each use: its result may depend on the alias's arguments in any way,
  // and it is cheap to describe.
  const isFunction = (yield* type.getCallSignatures.gen()).length > 0 && (yield* type.getProperties.gen()).length === 0
  if (!isFunction && !(yield* isComputedAlias(describer, symbol)))
    return yield* describeUse(describer, type, declared, args, position, hint)
  const structure = yield* describer.structure(type, position)
  if (structure === DATA && position.need !== 'name') return structure
  const names = yield* each(args, argument =>
    describer.type(argument, { ...inside(position, 'name'), conditionals: { left: 0 } }),
  )
  return ['checked', ['declared', writer.header(declared, 'name'), ...names], structure]
}

function isNaming({ kind }: AnyNode): boolean {
  const { TypeReference, TypeQuery, ImportType, IndexedAccessType } = SyntaxKind
  return kind === TypeReference || kind === TypeQuery || kind === ImportType || kind === IndexedAccessType
}

/** Describes a `Pick`, `Omit`, `Partial` or `Required` of `whole`. `name` says which of the four `part` is. */
function* describePart(
  describer: Describer,
  part: TsType,
  whole: TsType,
  name: string,
  position: Position,
): Job<Draft> {
  if (position.need === 'name') return DATA
  // Some builders return `Omit<this, 'where'>` from `where()`. Such a result is described as the whole builder, because
  // there would be no end to its combinations of omitted methods.
  const isOfCall = position.need === 'result' || position.isPerCall
  const isWhole = (isOfCall && (yield* hasMethods(describer, whole))) || (yield* isDeferred(part))
  if (isWhole && isOfCall) return yield* describer.type(whole, position)
  const [structure, picked] = yield* ts.all(
    describer.structure(part, position),
    describer.type(whole, inside(position)),
  )
  return ['checked', ['object', { members: [], open: true }, `${name}<…>`, picked], structure]
}
