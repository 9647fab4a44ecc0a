import type { AnyClass } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { takeCallMetadata } from '../../metadata/read.js'
import { InjigError } from '../errors.js'
import { normalise, withName } from '../keys/anatomy.js'
import { keyOfCall, requireText, typeOf } from '../keys/keys.js'
import { printValue } from '../keys/print-value.js'
import type {
  CheckedClass,
  CheckedList,
  Class,
  Key,
  KeyLike,
  TypedCallback,
  Unchecked,
  ValuesOf,
} from '../keys/types.js'
import { placeOfCall } from '../place.js'
import { callableOf } from '../points/function-points.js'
import type { ModuleDeclaration, Scope } from './declarations.js'
import { type Binding, DECLARATION, type Hook, type Target } from './declarations.js'

type Made<T> = T | null | undefined | PromiseLike<T | null | undefined>

/** A binding. It is immutable: each method gives a new one. */
export interface BindingBuilder<T> extends ModuleDeclaration {
  /** A real instance of a class: its shared one, unless this binding has `named`, `for` or `in`. */
  to<C extends Class<T>>(implementation: C & CheckedClass<C>): BindingBuilder<T>
  /** This very value, which is not started or stopped unless the binding has hooks. */
  toValue(value: T): BindingBuilder<T>
  /** What a function gives or promises. Its parameters are injected. */
  toFactory(factory: TypedCallback<Made<T>>): BindingBuilder<T>
  toFactory<const L extends readonly KeyLike[]>(
    keys: CheckedList<L>,
    factory: (...injected: ValuesOf<L>) => Made<T>,
  ): BindingBuilder<T>
  /** Binds `Named<name, T>` in place of `T`. */
  named(name: string): BindingBuilder<T>
  /** Serves `T` under every name that has no binding of its own. */
  anyName(): BindingBuilder<T>
  /** Serves one class only, or one of its parameters, by name or by position from 0. */
  for(consumer: Class, parameter?: string | number): BindingBuilder<T>
  /** How long an object is kept. An eager one is a singleton that is built at the start. */
  in(scope: 'singleton' | 'transient' | 'eager' | Scope): BindingBuilder<T>
  /** Yields to any ordinary binding. */
  asDefault(): BindingBuilder<T>
  /** Contributes to `T[]` and `ReadonlySet<T>`. */
  intoList(): BindingBuilder<T>
  /** Contributes to `ReadonlyMap<string, T>`. */
  intoMap(name: string): BindingBuilder<T>
  /** Runs after the object's own start hooks, and is awaited. */
  onStart(hook: (value: T) => unknown): BindingBuilder<T>
  /** Runs at shutdown in place of the object's own stop hooks, and is awaited. */
  onStop(hook: (value: T) => unknown): BindingBuilder<T>
}

class Builder implements BindingBuilder<unknown> {
  readonly '~injig' = 'module'
  readonly [DECLARATION]: Binding

  constructor(binding: Binding) {
    this[DECLARATION] = binding
    Object.freeze(this)
  }

  to(implementation: unknown) {
    return this.#target({ kind: 'class', type: normalise(typeOf(implementation, 'to()')) })
  }

  toValue(value: unknown) {
    return this.#target({ kind: 'value', value })
  }

  toFactory(...args: unknown[]) {
    return this.#target({ kind: 'factory', callable: callableOf(args, 'toFactory()') })
  }

  named(name: string) {
    const { key, isNamed, anyName } = this[DECLARATION]
    if (isNamed || anyName) this.#refuse('already has a name')
    return this.#with({ key: withName(requireText(name, 'a name'), key), isNamed: true })
  }

  anyName() {
    const { isNamed, into, consumer } = this[DECLARATION]
    if (isNamed || into || consumer) this.#refuse('cannot have anyName() beside named, for, intoList or intoMap')
    return this.#with({ anyName: true })
  }

  for(value: unknown, parameter?: string | number) {
    const { consumer, into, anyName } = this[DECLARATION]
    if (typeof value !== 'function') this.#refuse(`needs a class in for(), not ${printValue(value)}`)
    if (consumer || into || anyName) this.#refuse('cannot have for() beside another for, anyName, intoList or intoMap')
    return this.#with({ consumer: { value: value as AnyClass, parameter } })
  }

  in(scope: NonNullable<Binding['scope']>) {
    const isScope = typeof scope === 'string' ? SCOPES.includes(scope) : typeof scope?.get === 'function'
    if (!isScope) this.#refuse(`needs 'singleton', 'transient', 'eager' or a Scope in in(), not ${printValue(scope)}`)
    return this.#with({ scope })
  }

  asDefault() {
    if (this[DECLARATION].into) this.#refuse('cannot be both a default and a contribution')
    return this.#with({ isDefault: true })
  }

  intoList() {
    return this.#into({})
  }

  intoMap(name: string) {
    return this.#into({ mapKey: requireText(name, 'a map key') })
  }

  onStart(hook: Hook) {
    return this.#hook('onStart', hook)
  }

  onStop(hook: Hook) {
    return this.#hook('onStop', hook)
  }

  #hook(kind: 'onStart' | 'onStop', hook: Hook) {
    if (typeof hook !== 'function') this.#refuse(`needs a function in ${kind}(), not ${printValue(hook)}`)
    return this.#with({ [kind]: [...(this[DECLARATION][kind] ?? []), hook] })
  }

  #into(collection: Binding['into']) {
    const { into, consumer, anyName, isDefault } = this[DECLARATION]
    if (into || consumer || anyName || isDefault) {
      this.#refuse('cannot contribute twice, nor beside for, anyName or asDefault')
    }
    return this.#with({ into: collection })
  }

  #target(target: Target) {
    if (this[DECLARATION].target.kind !== 'self') this.#refuse('has more than one of to, toValue and toFactory')
    return this.#with({ target })
  }

  #with(changes: Partial<Binding>): Builder {
    return new Builder({ ...this[DECLARATION], ...changes })
  }

  #refuse(problem: string): never {
    const { key, place } = this[DECLARATION]
    throw new InjigError({
      code: 'invalid-binding',
      problem: `the binding of ${printType(key)} ${problem}`,
      at: place(),
    })
  }
}

const SCOPES = ['singleton', 'transient', 'eager']

/** Starts a binding of a key, given as a type argument or as a value. Left as it is, it binds a class to itself. */
export function bind<T = Unchecked>(key?: Key<T> | string | symbol): BindingBuilder<T>
export function bind<C extends Class>(key: C & CheckedClass<C>): BindingBuilder<C['prototype']>
export function bind<T = never>(key: Class<NoInfer<T>>): BindingBuilder<T>
export function bind(...args: unknown[]): BindingBuilder<unknown> {
  const call = takeCallMetadata(args)
  const key = normalise(keyOfCall('bind', args, call))
  return new Builder({ kind: 'binding', key, target: { kind: 'self' }, place: placeOfCall(bind, call) })
}
