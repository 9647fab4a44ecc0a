import type { AnyFunction, Doubles } from './doubles.js'

/** What a spy does when it is not stubbed. */
export type Behaviour = (self: unknown, args: unknown[], isNew: boolean) => unknown

interface Link {
  run: ((self: unknown, args: unknown[]) => unknown) | undefined
}

/** Vitest keeps every spy for good, and with it this function, which must therefore hold nothing but the link. */
function fallbackOf(link: Link): AnyFunction {
  return function (...args) {
    return link.run?.(this, args)
  }
}

/** The spies that are let go of together. */
export class SpyGroup {
  readonly #made: { spy: AnyFunction; link: Link }[] = []
  isReleased = false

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

/** A library's spy, made on first use, as seen through the proxy that stands for it. */
export class Spy {
  #made: AnyFunction | undefined
  /** Noted here, as Jest and sinon do not pass `new.target` on. */
  #isNew = false

  constructor(
    private readonly group: SpyGroup,
    private readonly name: string,
    private readonly behaviour: Behaviour,
  ) {}

  get #spy(): AnyFunction {
    this.#made ??= this.group.create(this.name, (self, args) => this.behaviour(self, args, this.#isNew))
    return this.#made
  }

  owns(key: string | symbol): boolean {
    if (typeof key === 'string') return this.group.doubles.owns(key)
    return this.#made !== undefined && Object.hasOwn(this.#made, key)
  }

  /** The library's methods run on its own object: through an open mock, every field that they test would be truthy. */
  read(key: string | symbol, proxy: object): unknown {
    const spy = this.#spy
    const value: unknown = Reflect.get(spy, key)
    if (typeof value !== 'function') return value
    return (...args: unknown[]) => {
      const result = Reflect.apply(value, spy, args)
      return result === spy ? proxy : result
    }
  }

  write(key: string | symbol, value: unknown): boolean {
    return Reflect.set(this.#spy, key, value)
  }

  // A call that comes after the test is not recorded, as nothing would clear it again.
  call(self: unknown, args: unknown[]): unknown {
    this.#isNew = false
    return this.group.isReleased ? this.behaviour(self, args, false) : Reflect.apply(this.#spy, self, args)
  }

  construct(args: unknown[]): object {
    this.#isNew = true
    return this.group.isReleased ? Object(this.behaviour({}, args, true)) : Reflect.construct(this.#spy, args)
  }
}

/** The behaviour of doing what a function does. */
export function callingThrough(original: AnyFunction, owner?: object): Behaviour {
  return (self, args, isNew) =>
    isNew ? Reflect.construct(original, args) : Reflect.apply(original, owner ?? self, args)
}
