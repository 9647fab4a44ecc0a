/**
 * A generic is described once, and the run time fills in the arguments of each use. That cannot decide a conditional or
 * mapped type, so the members that have one are described again for each use.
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

/** `type` is a declaration with these arguments, which may be none. */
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
  // An argument of a promise is what a call gives. Those of a query builder would take long to look into, for nothing.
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

/** What filling in a use's arguments leaves out: its `defaults`, and its dependent members. */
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
 * Whether a class or interface may hand out plain data of its type argument: in a property, or to the callback of a
 * generic method. Any other argument is at most a result. A client's type may have its whole schema as an argument.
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
      // What a class infers for a property is written nowhere.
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
