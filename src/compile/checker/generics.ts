/**
 * A generic is described once, and the run time fills in the arguments of each _use_, such as `Repository<User>`.
 * Filling in cannot decide a conditional or mapped type, so the members that have such a type are described again for
 * each use. They are called the generic's dependent members.
 */

import type { InterfaceDeclaration } from 'typescript-7/ast'
import { remembered } from '../../metadata/remembered.js'
import type { Draft, Need, Trail } from '../emit/drafts.js'
import { needOfArgument } from '../emit/type-writer.js'
import type { Declared } from '../types/declared.js'
import { type Describer, Found, inside, isVague, kindOf, type Position, PutOff, positionOf } from './describer.js'
import { shapeOf } from './members.js'
import { type AnyNode, declarationOf, nameReferredTo, wordsOf } from './nodes.js'
import { isDeferred, isInstance } from './type-facts.js'
import { each, type Job, SyntaxKind, type TsSymbol, type TsType, ts } from './typescript.js'

/** Describes `type`, which is `declared` with the type arguments `args`. There may be no arguments. */
export function* describeUse(
  describer: Describer,
  type: TsType,
  declared: Declared,
  args: readonly TsType[],
  position: Position,
  hint: AnyNode | undefined,
): Job<Draft> {
  const { need, trail } = position
  const header = describer.writer.header(declared, need)
  if (args.length === 0) return header
  const hints = nameReferredTo(hint) === declared.name ? hint?.typeArguments : undefined
  // Conditional types in the arguments are looked into only for a thenable, whose argument is what a call resolves to.
  // The arguments of a type such as a query builder would take long to look into, and no mock would use them.
  const isAwaited = need !== 'name' && (yield* isThenable(describer, type, declared))
  const symbol = isInstance(type) ? yield* type.getSymbol.gen() : undefined
  const drafts = yield* each(args, function* (argument, index) {
    const wanted = needOfArgument(need, yield* isOwn(describer, argument, hints?.[index]))
    const within = inside(position, wanted === 'name' || isHeld(symbol, index) ? wanted : 'result')
    const conditionals = { left: isAwaited ? position.conditionals.left : 0 }
    // In `Box<this>`, the word `this` would later be taken to mean the `Box`, so it is not used as a hint.
    const written = hints?.[index]?.kind === SyntaxKind.ThisType ? undefined : hints?.[index]
    return yield* describer.type(argument, { ...within, conditionals }, written)
  })
  const use = ['declared', header, ...drafts]
  if (need === 'name' || trail.isInUse || drafts.some(isOpen)) return use
  const key = declared.question?.key ?? ''
  const exact = new Found(`use ${need} ${type.id}`, need === 'injectable', function* () {
    return new PutOff(() => exactPartsOf(describer, type, key, need, trail, []))
  })
  return ['checked', use, exact]
}

/**
 * Describes the parts of a use that the run time cannot get by filling in its arguments: the defaulted arguments and
 * the dependent members. `null` if there are none.
 */
export function* exactPartsOf(
  describer: Describer,
  type: TsType,
  declarationKey: string,
  need: Need,
  outer: Trail,
  defaults: readonly Draft[],
): Job<Draft> {
  const dependent = describer.dependentOf(declarationKey)
  const trail = { ...outer, isInUse: true }
  const hasMembers = !!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))
  if (dependent.length > 0 && (!hasMembers || dependent.includes(''))) {
    return isInstance(type) && (yield* type.getCallSignatures.gen()).length > 0
      ? ['unnamed', yield* shapeOf(describer, type, trail)]
      : yield* describer.structure(type, positionOf(need, trail))
  }
  const members = dependent.length > 0 ? (yield* shapeOf(describer, type, trail, dependent)).members : []
  return members.length + defaults.length > 0 ? ['instance', members, ...defaults] : null
}

const computedAliases = new WeakMap<TsSymbol, boolean>()

/** Whether an alias is a conditional or mapped type, of which nothing can be said without its arguments. */
export function* isComputedAlias({ checker }: Describer, alias: TsSymbol): Job<boolean> {
  const known = computedAliases.get(alias)
  if (known !== undefined) return known
  const type = yield* checker.getDeclaredTypeOfSymbol.gen(alias)
  const parts = type.isUnionType() || type.isIntersectionType() ? yield* type.getTypes.gen() : [type]
  const isComputed = parts.some(
    part => part.isMappedType() || (part.flags & ts.TypeFlags.Instantiable && !part.isTypeParameter()),
  )
  computedAliases.set(alias, isComputed)
  return isComputed
}

const thenables = new WeakMap<Declared, boolean>()

function* isThenable({ checker }: Describer, type: TsType, declared: Declared): Job<boolean> {
  const isOne = thenables.get(declared) ?? !!(yield* checker.getPropertyOfType.gen(type, 'then'))
  thenables.set(declared, isOne)
  return isOne
}

const heldParameters = new WeakMap<TsSymbol, boolean[]>()

/**
 * Whether a generic class or interface may hand out plain data of its type argument at `index`: in a property, as in
 * `Page<T> { first: T }`, or to the callback of a generic method. Otherwise the argument can only be a method's result,
 * and is described only that far. This saves much, as a database client may have its whole schema as an argument.
 */
function isHeld(generic: TsSymbol | undefined, index: number): boolean {
  const parameters =
    generic &&
    remembered(heldParameters, generic, () => {
      const nodes = generic.declarations.map(handle => handle.resolve() as Partial<InterfaceDeclaration>)
      const members = nodes.flatMap(node => [...(node.members ?? [])] as AnyNode[])
      const holders = members.filter(
        ({ kind, typeParameters }) => kind !== SyntaxKind.CallSignature && (typeParameters || !isMethod(kind)),
      )
      const words = new Set([...holders, ...nodes.flatMap(node => [...(node.heritageClauses ?? [])])].flatMap(wordsOf))
      // A class in a source file may have a property whose type is inferred, which a search of the text would miss.
      const isInferred = nodes.some(
        node => !node.getSourceFile?.().isDeclarationFile && node.kind !== SyntaxKind.InterfaceDeclaration,
      )
      return Array.from(
        nodes.find(node => node.typeParameters)?.typeParameters ?? [],
        ({ name }) => isInferred || words.has(name.text),
      )
    })
  return parameters?.[index] ?? true
}

function isMethod(kind: number): boolean {
  return kind === SyntaxKind.MethodSignature || kind === SyntaxKind.MethodDeclaration
}

/** Whether the project has declared a type argument, or has put it together in place, as in `Page<{ id: number }>`. */
function* isOwn({ symbols, annotations }: Describer, type: TsType, hint: AnyNode | undefined): Job<boolean> {
  const { Object: isObject, UnionOrIntersection } = ts.TypeFlags
  if (!(type.flags & (isObject | UnionOrIntersection)) || (yield* isDeferred(type))) return false
  const symbol = (yield* type.getAliasSymbol.gen()) ?? (yield* type.getSymbol.gen())
  const isComposed = !isInstance(type) || symbols.globalName(symbol) === 'Promise'
  return [declarationOf(symbol), isComposed && hint].some(node => !!node && annotations.isHandWritten(node))
}

/**
 * Whether a type argument is unknown or still holds a type parameter, so that the checker could say nothing more exact
 * for it.
 */
function isOpen(draft: Draft): boolean {
  return isVague(draft) || kindOf(draft) === 'parameter' || (Array.isArray(draft) && draft.slice(1).some(isOpen))
}
