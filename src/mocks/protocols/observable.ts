/** Just enough of an Observable for a mock to act as an empty Observable, on which real operators work. */
import { isObject } from '../identity.js'

type Handler = ((value?: unknown) => void) | null | undefined

interface Observer {
  next?: Handler
  error?: Handler
  complete?: Handler
}

interface Source {
  subscribe(...handlers: unknown[]): unknown
}

interface Operator {
  call(subscriber: Subscriber, source: Source): unknown
}

/** The key of the method by which one library converts another library's Observable. */
export function observableKey(): string | symbol {
  return Reflect.get(Symbol, 'observable') ?? '@@observable'
}

/** The observer that the arguments of `subscribe` describe: either an object, or up to three functions. */
export function observerOf([first, error, complete]: readonly unknown[]): Observer {
  return isObject(first) && typeof first !== 'function' ? first : ({ next: first, error, complete } as Observer)
}

export function pipe(source: unknown, operators: readonly unknown[]): unknown {
  return operators.reduce((result, operator) => (operator as (source: unknown) => unknown)(result), source)
}

/** The Observable that results from applying an operator to a source. */
export class Lifted implements Source {
  constructor(
    private readonly source: Source,
    private readonly operator: Operator,
  ) {
    Object.defineProperty(this, observableKey(), { value: () => this })
  }

  subscribe(...handlers: unknown[]): Subscriber {
    const observer = observerOf(handlers)
    const subscriber = 'add' in observer && 'closed' in observer ? (observer as Subscriber) : new Subscriber(observer)
    subscriber.add(this.operator.call(subscriber, this.source))
    return subscriber
  }

  lift(operator: Operator): Lifted {
    return new Lifted(this, operator)
  }

  pipe(...operators: unknown[]): unknown {
    return pipe(this, operators)
  }

  forEach(next: Handler): Promise<void> {
    return new Promise((complete, error) => void this.subscribe({ next, error, complete }))
  }

  async toPromise(): Promise<unknown> {
    let last: unknown
    await this.forEach(value => {
      last = value
    })
    return last
  }
}

class Subscriber {
  closed = false
  readonly #teardowns = new Set<unknown>()

  constructor(private readonly observer: Observer) {}

  next(value: unknown): void {
    if (!this.closed) this.observer.next?.(value)
  }

  error(error: unknown): void {
    this.#end(() => {
      if (!this.observer.error) throw error
      this.observer.error(error)
    })
  }

  complete(): void {
    this.#end(() => this.observer.complete?.())
  }

  #end(notify: () => void): void {
    if (this.closed) return
    this.closed = true
    try {
      notify()
    } finally {
      this.unsubscribe()
    }
  }

  add(teardown: unknown): void {
    if (teardown && teardown !== this) this.#teardowns.add(teardown)
    if (this.closed) this.unsubscribe()
  }

  remove(teardown: unknown): void {
    this.#teardowns.delete(teardown)
  }

  unsubscribe(): void {
    this.closed = true
    for (const teardown of this.#teardowns) {
      this.#teardowns.delete(teardown)
      if (typeof teardown === 'function') teardown()
      else (teardown as Subscriber).unsubscribe()
    }
  }
}
