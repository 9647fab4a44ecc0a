/** Changes what one of Nest's wrappers holds, or watches what it comes to hold. */
import { Scope } from '@nestjs/common'
import { STATIC_CONTEXT } from '@nestjs/core/injector/constants.js'
import type { AnyClass } from '../../metadata/model.js'
import { isMock } from '../../mocks/identity.js'
import { isMarked } from '../graph/marks.js'
import {
  classOf,
  type InstanceHost,
  type InstanceWrapper,
  isEnhancer,
  type NestToken,
  tokenOf,
} from '../graph/wrappers.js'
import { intercept } from '../internals.js'

/**
 * Calls `see` with each instance of a wrapper, at the moment when Nest has constructed it and before any consumer has
 * it. Nest keeps what `see` gives. This works whichever of Nest's many injectors builds the instance.
 */
export function onEachInstance(wrapper: InstanceWrapper, see: (instance: unknown) => unknown): void {
  const watched = new WeakSet<InstanceHost>()
  const update = (host: InstanceHost) => {
    // `useValue` may be given a promise, which Nest awaits when the value is first injected.
    host.instance = wrapper.async ? Promise.resolve(host.instance).then(see) : see(host.instance)
  }
  intercept<InstanceHost>(wrapper, 'getInstanceByContextId', find => {
    const host = find()
    if (watched.has(host)) return host
    watched.add(host)
    let { isResolved } = host
    if (isResolved) update(host)
    const set = (value: boolean) => {
      isResolved = value
      if (value) update(host)
    }
    return Object.defineProperty(host, 'isResolved', { get: () => isResolved, set, enumerable: true })
  })
  // A `useValue` provider has its instance already.
  wrapper.getInstanceByContextId(STATIC_CONTEXT)
}

/** Makes a wrapper give one value to every consumer and request. `built` is the class that Nest would have built. */
export function setValue(wrapper: InstanceWrapper, value: unknown, built = classOf(wrapper)): void {
  const scope = scopeOnceReplaced(wrapper)
  const host: InstanceHost = { instance: value, isResolved: true }
  wrapper.mergeWith({ provide: wrapper.token as NestToken, useValue: value })
  Object.assign(wrapper, { scope, isAlias: false, async: false, getInstanceByContextId: () => host })
  if (built && value instanceof built && isMarked(built)) keepClass(wrapper, built)
}

/** Makes a wrapper give what `make` gives, which Nest then calls in its turn, like any factory. */
export function setFactory(wrapper: InstanceWrapper, make: () => Promise<unknown>): void {
  const scope = scopeOnceReplaced(wrapper)
  wrapper.mergeWith({ provide: wrapper.token as NestToken, useFactory: make })
  wrapper.setInstanceByContextId(STATIC_CONTEXT, { instance: null, isResolved: false })
  Object.assign(wrapper, { scope, isAlias: false, async: false })
}

/** A replacement is a singleton. But Nest has already listed a scoped `APP_GUARD` as such, so its scope must stay. */
function scopeOnceReplaced(wrapper: InstanceWrapper): Scope | undefined {
  return isEnhancer(wrapper) && tokenOf(wrapper) !== wrapper.token ? wrapper.scope : Scope.DEFAULT
}

/**
 * CQRS reads a handler's decorators from its wrapper's class, so the class stays. `isNotMetatype` still says that Nest
 * did not construct the object; otherwise Nest would put real clients into its `@Client()` fields.
 */
function keepClass(wrapper: InstanceWrapper, built: AnyClass): void {
  Object.assign(wrapper, { metatype: built })
  Object.defineProperty(wrapper, 'isNotMetatype', { value: true, configurable: true })
}

export function holdsMock(wrapper: InstanceWrapper): boolean {
  return isMock(wrapper.getInstanceByContextId(STATIC_CONTEXT).instance)
}
