import { isObject } from '../identity.js'
import type { AnyFunction, Doubles } from './doubles.js'

/** What a spy does when it is not stubbed. */
export interface Behaviour {
  (self: unknown, args: unknown[], isNew: boolean): unknown
  /** True if the behaviour runs a function that somebody wrote, and so makes nothing up. */
  readonly callsThrough?: boolean
}

/** Hears what a test does with its spies, whichever library they are from. */
export interface SpyListener {
  /**
   * A spy was stubbed by a call of `callee`. The test made that call itself, or through an add-on such as jest-when.
   */
  stubbed(spy: Spy, callee: AnyFunction, isThroughLibrary: boolean): void
  /** Something has looked at the calls of a spy that has never been called. */
  foundUncalled(spy: Spy): void
  called(spy: Spy, args: readonly unknown[]): void
}

interface Link {
  run: ((self: unknown, args: unknown[]) => unknown) | undefined
}

/**
 * Vitest never frees a spy or the function that it was made with. So that function holds only the link, which is cut
 * when the test ends.
 */
function fallbackOf(link: Link): AnyFunction {
  return function (...args) {
    return link.run?.(this, args)
  }
}

/** Spies that are released together, usually those of one test. */
export class SpyGroup {
  readonly #made: { spy: AnyFunction; link: Link }[] = []
  isReleased = false
  listener: SpyListener | undefined

  constructor(readonly doubles: Doubles) {}

  create(name: string, run: Link['run']): AnyFunction {
    const link = { run }
    const spy = this.doubles.create(name, fallbackOf(link))
    this.#made.push({ spy, link })
    if (this.isReleased) this.release()
    return spy
  }

  release(): void {
    this.isReleased = true
    for (const { spy, link } of this.#made.splice(0)) {
      link.run = undefined
      this.doubles.forget?.(spy)
    }
  }
}

/** Wraps one of a library's spies, for the proxy that stands for it. The library's spy is made on first use. */
export class Spy {
  #made: AnyFunction | undefined
  /** Whether the current call used `new`. Jest and sinon do not pass `new.target` on to the behaviour. */
  #isNew = false
  #isStubbed = false
  #isExtended = false
  /** injig counts the calls itself, because a test may clear the library's record. */
  callCount = 0
  isAssertedOn = false

  constructor(
    private readonly group: SpyGroup,
    readonly name: string,
    private readonly behaviour: Behaviour,
  ) {}

  get #spy(): AnyFunction {
    this.#made ??= this.group.create(this.name, (self, args) => this.behaviour(self, args, this.#isNew))
    return this.#made
  }

  /** Whether a call would get a stubbed or real result, and not a made-up result. */
  get hasAnswer(): boolean {
    return this.#isStubbed || !!this.behaviour.callsThrough
  }

  owns(key: string | symbol): boolean {
    if (typeof key === 'string') return this.group.doubles.owns(key)
    return this.#made !== undefined && Object.hasOwn(this.#made, key)
  }

  /**
   * Reads one of the library's properties. Its methods are bound to the library's own spy, because on an open mock
   * every field that they test would be truthy.
   */
  read(key: string | symbol, proxy: object): unknown {
    return this.#readFrom(this.#spy, key, proxy)
  }

  /** `source` is the library's spy, or a spy that the library has narrowed to some of its calls. */
  #readFrom(source: object, key: string | symbol, proxy: object): unknown {
    const value: unknown = Reflect.get(source, key)
    const purpose = typeof key === 'string' ? this.group.doubles.purposeOf?.(key) : undefined
    if (purpose === 'extend') this.#isExtended = true
    if (purpose === 'assert') {
      this.isAssertedOn = true
      if (this.callCount === 0) this.group.listener?.foundUncalled(this)
    }
    if (typeof value !== 'function' || (!purpose && source !== this.#made)) return value
    const method = (...args: unknown[]): unknown => {
      const result: unknown = Reflect.apply(value, source, args)
      if (purpose === 'stub') {
        this.#isStubbed = true
        this.group.listener?.stubbed(this, method, this.#isExtended)
      }
      if (result === this.#made) return proxy
      if (!isObject(result) || (purpose !== 'narrow' && result !== source)) return result
      return new Proxy(result, { get: (narrowed, name) => this.#readFrom(narrowed, name, proxy) })
    }
    return method
  }

  /** Starts over with a new spy from the library, which also drops what add-ons such as jest-when kept on the old one. */
  reset(): void {
    this.#made = undefined
    this.#isStubbed = this.#isExtended = false
  }

  write(key: string | symbol, value: unknown): boolean {
    return Reflect.set(this.#spy, key, value)
  }

  // A call that comes after the test is not recorded, as nothing would clear it again.
  call(self: unknown, args: unknown[]): unknown {
    this.#noteCall(args, false)
    return this.group.isReleased ? this.behaviour(self, args, false) : Reflect.apply(this.#spy, self, args)
  }

  construct(args: unknown[]): object {
    this.#noteCall(args, true)
    return this.group.isReleased ? Object(this.behaviour({}, args, true)) : Reflect.construct(this.#spy, args)
  }

  #noteCall(args: unknown[], isNew: boolean): void {
    this.#isNew = isNew
    this.callCount++
    this.group.listener?.called(this, args)
  }
}

/** The behaviour of calling `original`, with `owner` as `this` if an owner is given. */
export function callingThrough(original: AnyFunction, owner?: object): Behaviour {
  const behaviour: Behaviour = (self, args, isNew) =>
    isNew ? Reflect.construct(original, args) : Reflect.apply(original, owner ?? self, args)
  return Object.assign(behaviour, { callsThrough: true })
}
