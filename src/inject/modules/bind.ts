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

/**
 * What `bind` gives: a binding, which is a module as it stands. It is immutable, so each method gives a new binding.
 *
 * @example
 * ```ts
 * import { bind, type BindingBuilder } from 'injig'
 * import { BankGateway, type Gateway } from './shop.js'
 *
 * const gateway: BindingBuilder<Gateway> = bind<Gateway>().to(BankGateway)
 *
 * const modules = [gateway.named('euro'), gateway.named('dollar')]
 * ```
 * @see docs/reference/modules.md#bindings
 */
export interface BindingBuilder<T> extends ModuleDeclaration {
  /**
   * Gives a real object of a class. That is the class's one shared object, unless this binding has `named`, `for` or
   * `in`.
   */
  to<C extends Class<T>>(implementation: C & CheckedClass<C>): BindingBuilder<T>
  /** Gives this very value. The value's own start and stop methods are not called. */
  toValue(value: T): BindingBuilder<T>
  /**
   * Gives a function's result, awaited. The function's parameters are injected, by their types or by a list of keys.
   */
  toFactory(factory: TypedCallback<Made<T>>): BindingBuilder<T>
  toFactory<const L extends readonly KeyLike[]>(
    keys: CheckedList<L>,
    factory: (...injected: ValuesOf<L>) => Made<T>,
  ): BindingBuilder<T>
  /** Binds `Named<name, T>` in place of `T`. */
  named(name: string): BindingBuilder<T>
  /** Serves a plain `T`, and `Named<…, T>` under every name that has no binding of its own. */
  anyName(): BindingBuilder<T>
  /** Serves only one class, or only one parameter of that class, given by name or by position from 0. */
  for(consumer: Class, parameter?: string | number): BindingBuilder<T>
  /** Sets how many objects are made. `'eager'` is a singleton that is built at the start, even if nothing needs it. */
  in(scope: 'singleton' | 'transient' | 'eager' | Scope): BindingBuilder<T>
  /** Makes this binding give way to any ordinary binding of the same key. */
  asDefault(): BindingBuilder<T>
  /** Adds the object to `T[]` and `ReadonlySet<T>`, in place of binding `T`. */
  intoList(): BindingBuilder<T>
  /** Adds the object to `ReadonlyMap<string, T>` under a name, in place of binding `T`. */
  intoMap(name: string): BindingBuilder<T>
  /** Runs a function after the object's own start hooks, and awaits it. */
  onStart(hook: (value: T) => unknown): BindingBuilder<T>
  /** Runs a function at shutdown, in place of the object's own stop hooks, and awaits it. */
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

/**
 * Starts a binding, which says what a key gets. Write `bind<Gateway>()` for a type, and `bind(PriceList)` or
 * `bind('PORT')` for a class or token. Go on with the methods of `BindingBuilder`. With no further method, it binds a
 * class to a real object of that class.
 *
 * @example
 * ```ts
 * import { bind } from 'injig'
 * import { type Audit, BankGateway, type Gateway, PriceList } from './shop.js'
 *
 * const ShopModule = [
 *   bind<Gateway>().to(BankGateway),
 *   bind<Audit>().toValue({ record: console.log }),
 *   bind(PriceList).in('eager'),
 * ]
 * ```
 * @see docs/reference/modules.md#bindings
 */
export function bind<T = Unchecked>(key?: Key<T> | string | symbol): BindingBuilder<T>
export function bind<C extends Class>(key: C & CheckedClass<C>): BindingBuilder<C['prototype']>
export function bind<T = never>(key: Class<NoInfer<T>>): BindingBuilder<T>
export function bind(...args: unknown[]): BindingBuilder<unknown> {
  const call = takeCallMetadata(args)
  const key = normalise(keyOfCall('bind', args, call))
  return new Builder({ kind: 'binding', key, target: { kind: 'self' }, place: placeOfCall(bind, call) })
}
