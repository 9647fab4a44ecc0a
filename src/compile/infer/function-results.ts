import type { Parameter, Type } from '../../metadata/model.js'
import { unaliased } from '../../metadata/substitute.js'
import type { Target } from '../link/linker.js'
import { staticPath } from '../source/scope.js'
import type { Signature } from '../source/syntax.js'
import { parametersOf } from '../source/syntax.js'
import { bounded, lazy, UNKNOWN } from '../types/basics.js'
import { valueId } from '../types/declarations.js'
import type { Declared } from '../types/declared.js'
import type { Reader } from '../types/reader.js'
import { filled } from './context.js'
import type { Evaluator } from './evaluator.js'
import { shapeOf, typeOf } from './to-type.js'
import { awaited, type FunctionValue, typed, UNKNOWN_VALUE, type Value } from './values.js'

type Named = Extract<Target, { kind: 'binding' }>

/**
 * The results that are values of their own kind, not objects with members. A collection is left out: as a key, it would
 * mean the contributions to a list, and the factory would never be called.
 */
const PLAIN_KINDS: readonly Type['kind'][] = ['primitive', 'literal', 'tuple']

/** Makes one declaration of each `ReturnType<typeof f>`, and one of what that resolves to. */
export class FunctionResults {
  readonly #byId = new Map<string, Declared>()
  readonly #values = new Map<Declared, () => Value>()

  constructor(
    private readonly reader: Reader,
    private readonly evaluator: Evaluator,
  ) {}

  of(target: Named, given: readonly Type[]): Type {
    const value = this.evaluator.variables.read(target)
    const fn = value.is === 'function' ? value : undefined
    const id = `ReturnType<typeof ${valueId(target)}>`
    const declaration = this.#byId.get(id) ?? this.#declare(id, target, fn, value)
    // As the checker does, it takes a type parameter that is given nothing for its constraint.
    const signature = fn?.signatures.at(-1)
    const args = signature?.typeParameters?.params.map((parameter, index) => {
      const fallback = given.length > 0 ? parameter.default : parameter.constraint
      const context = fallback && fn && this.evaluator.calls.enter(signature, fn.context, { self: UNKNOWN_VALUE })
      return given[index] ?? (context ? filled(this.reader.readWhole(fallback, context.scope), context.frame) : UNKNOWN)
    })
    return { kind: 'declared', declaration, args: args ?? [] }
  }

  /** `Awaited<T>`, if `T` is a function's result or an alias of one. */
  awaitedOf(written: Type): Type | undefined {
    const subject = [written, unaliased(written)].find(each => this.#resultValue(each))
    const value = subject && this.#resultValue(subject)
    if (subject?.kind !== 'declared' || !value) return undefined
    const result = subject.declaration as Declared
    if (result.id.startsWith('Awaited<') || (value().is !== 'unknown' && awaited(value()) === value())) return subject
    const id = `Awaited<${result.id}>`
    const { kind, origin, typeParameters, scoped, source } = result
    const fields = { id, name: `Awaited<${result.name}>`, kind, origin, typeParameters, scoped }
    const declaration =
      this.#byId.get(id) ??
      this.#add({ ...fields, source: source && { ...source, awaited: true } }, () => awaited(value()))
    return { ...subject, declaration }
  }

  #resultValue(type: Type): (() => Value) | undefined {
    return type.kind === 'declared' ? this.#values.get(type.declaration as Declared) : undefined
  }

  #declare(id: string, { binding, rest }: Named, fn: FunctionValue | undefined, callee: Value): Declared {
    const { file } = binding.scope
    // Of overloads, `ReturnType` means the last.
    const signature = fn?.signatures.at(-1)
    const typeParameters = signature?.typeParameters?.params.map(each => each.name.name) ?? []
    const call = { self: UNKNOWN_VALUE, typeArguments: typeParameters.map(name => typed({ kind: 'parameter', name })) }
    const node = binding.value?.written ?? binding.value?.node
    const name = [binding.name, ...rest].join('.')
    const source = {
      name,
      at: node ? file.placeOf(node) : file.name,
      awaited: false,
      binding,
      path: rest,
      parameters: () => fn && signature && this.parametersOf(fn, signature, call.typeArguments),
    }
    const isOwn = !file.isInPackage && !file.isDeclaration
    return this.#add(
      {
        id,
        name: `ReturnType<typeof ${name}>`,
        kind: 'alias',
        origin: file.isInPackage ? 'package' : 'project',
        typeParameters,
        scoped: !staticPath(binding),
        source: isOwn ? source : undefined,
      },
      () => (fn && signature ? fn.resultOf(signature, call) : this.evaluator.calls.call(callee, call)),
    )
  }

  parametersOf(fn: FunctionValue, signature: Signature, typeArguments: readonly Value[]): Parameter[] {
    const { scope, frame } = this.evaluator.calls.enter(signature, fn.context, { self: UNKNOWN_VALUE, typeArguments })
    const parameters = this.reader.parameters.list(parametersOf(signature), scope)
    return parameters.map(each => ({ ...each, type: each.type && filled(each.type, frame) }))
  }

  #add(fields: Omit<Declared, 'spellings'>, result: () => Value): Declared {
    const value = lazy(result, UNKNOWN_VALUE)
    const shape = lazy(() => shapeOf(value()), undefined)
    const aliased = lazy(() => {
      const held = value()
      if (held.is !== 'promise' && !(held.is === 'type' && PLAIN_KINDS.includes(held.type.kind))) return undefined
      return bounded(typeOf(held))
    }, undefined)
    const declaration: Declared = {
      ...fields,
      isResult: true,
      spellings: [],
      get shape() {
        return shape()
      },
      get aliased() {
        return aliased()
      },
    }
    this.#byId.set(fields.id, declaration)
    this.#values.set(declaration, value)
    return declaration
  }
}
