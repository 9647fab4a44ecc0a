/**
 * `ReturnType<typeof f>` is a key of its own. Its declaration records the function `f`, so that the injector can call
 * `f` for a real object.
 */
import type { Node, TSTypeQuery } from 'oxc-parser'
import type { Type } from '../../metadata/model.js'
import { unaliased } from '../../metadata/substitute.js'
import type { Target } from '../link/linker.js'
import { type Scope, staticPath } from '../source/scope.js'
import { annotationOf, isClass, isFunction, keyName, type Signature, unwrap } from '../source/syntax.js'
import { UNKNOWN } from './basics.js'
import type { Declared, Use } from './declared.js'
import { valueId } from './ids.js'
import { placeOf } from './questions.js'
import type { Reader } from './reader.js'

type Named = Extract<Target, { kind: 'binding' }>

export function resultOf(target: Named, query: TSTypeQuery, scope: Scope, reader: Reader): Use {
  const { binding, rest } = target
  const { file } = binding.scope
  const signature = signatureOf(target)
  const typeParameters = signature?.typeParameters?.params ?? []
  const inside = signature ? binding.scope.generic(signature) : binding.scope
  const written = binding.value?.written ?? binding.value?.node
  const name = [binding.name, ...rest].join('.')
  const source = {
    name,
    at: written ? file.placeOf(written) : file.name,
    awaited: false,
    binding,
    path: rest,
    place: placeOf(query.exprName, scope.file),
    returns: () => (signature?.returnType ? reader.readWhole(signature.returnType.typeAnnotation, inside) : undefined),
  }
  const declaration: Declared = {
    id: `ReturnType<typeof ${valueId(target)}>`,
    name: `ReturnType<typeof ${name}>`,
    kind: 'alias',
    origin: file.isInPackage ? 'package' : 'project',
    typeParameters: typeParameters.map(each => each.name.name),
    scoped: !staticPath(binding),
    isResult: true,
    homes: [file.path],
    source: file.isInPackage || file.isDeclaration ? undefined : source,
  }
  // With no type arguments, each type parameter stands for its constraint, as it does for the checker: for
  // `f<T extends Row>(): T[]`, `ReturnType<typeof f>` is `Row[]`.
  const given = query.typeArguments?.params.map(each => reader.read(each, scope)) ?? []
  const args = typeParameters.map((parameter, index) => {
    const fallback = given.length > 0 ? parameter.default : parameter.constraint
    return given[index] ?? (fallback ? reader.readWhole(fallback, inside) : UNKNOWN)
  })
  return { kind: 'declared', declaration, args: signature ? args : given }
}

/** The key for `Awaited<T>`, where `T` is `ReturnType<typeof f>` or an alias of that. Undefined for any other `T`. */
export function awaitedResultOf(written: Type): Use | undefined {
  const isResult = (type: Type): type is Use => type.kind === 'declared' && !!(type.declaration as Declared).isResult
  const result = [written, unaliased(written)].find(isResult)
  if (!result || result.unawaited) return result
  const { id, name, source } = result.declaration
  const returns = () => {
    const returned = source?.returns()
    return returned?.kind === 'promise' ? returned.of : returned
  }
  const declaration = {
    ...result.declaration,
    id: `Awaited<${id}>`,
    name: `Awaited<${name}>`,
    source: source && { ...source, awaited: true, returns },
  }
  return { kind: 'declared', declaration, args: result.args, unawaited: result }
}

/**
 * The signature of a function or method, if its declaration spells it out. `const f = wrap(g)` does not. Of several
 * overloads this gives the last, as `ReturnType` does.
 */
function signatureOf({ binding: { value }, rest }: Named): Signature | undefined {
  if (!value || value.path.length > 0) return undefined
  const annotation = value.written && annotationOf(value.written)
  const start = annotation ? unwrap(annotation) : (value.overloads?.at(-1) ?? value.node)
  const node = rest.reduce(propertyOf, start)
  const isSignature = /^TS(DeclareFunction|FunctionType|EmptyBodyFunctionExpression)$/.test(node?.type ?? '')
  return isFunction(node) || isSignature ? node : undefined
}

/** A static member of a class, or a property of an object literal. */
function propertyOf(holder: Node | undefined, name: string): Node | undefined {
  const members = isClass(holder)
    ? holder.body.body.filter(member => 'static' in member && member.static)
    : holder?.type === 'ObjectExpression'
      ? holder.properties
      : []
  const values = members.flatMap(member =>
    'value' in member && member.value && keyName(member.key, member.computed) === name ? unwrap(member.value) : [],
  )
  return values.findLast(value => value.type === 'TSEmptyBodyFunctionExpression') ?? values.at(-1)
}
