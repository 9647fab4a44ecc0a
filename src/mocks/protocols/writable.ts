/** Just enough of a Node.js writable stream for a mock to take every chunk that is piped into it, and to finish. */
import type { MockOwner, Protocol } from '../proxy/mock-spec.js'
import type { AnyFunction } from '../spies/doubles.js'
import { TRUE } from '../values/made-up.js'

/** What a stream emits once it has ended, in order. No other event is ever emitted, so no other listener is kept. */
const FINAL_EVENTS: readonly unknown[] = ['finish', 'close']

interface Listening {
  readonly event: unknown
  readonly listener: unknown
}

const listenings = new WeakMap<MockOwner, Listening[]>()

export function writableProtocol(key: string | symbol, stream: MockOwner): Protocol | undefined {
  const then =
    (action: (args: unknown[]) => void): Protocol =>
    (args, makeUp) => {
      // `false` from `write` would ask the source to wait for a 'drain' event.
      const result = makeUp(key === 'write' ? TRUE : undefined)
      action(args)
      return result
    }
  switch (key) {
    case 'write':
      return then(args => later(() => callBack(args)))
    case 'end':
      return then(args => {
        stream.changeMadeUp({ writable: false, writableEnded: true })
        later(() => finish(stream, args))
      })
    // When its source fails, a pipeline destroys the stream, or emits 'close' on it, and then waits for that event.
    case 'destroy':
    case 'abort':
      return then(() => {
        stream.changeMadeUp({ destroyed: true })
        later(() => emit(stream, 'close'))
      })
    case 'emit':
      return then(([event]) => emit(stream, event))
    case 'on':
    case 'once':
    case 'addListener':
    case 'prependListener':
    case 'prependOnceListener':
      return then(([event, listener]) => {
        if (FINAL_EVENTS.includes(event)) listenings.set(stream, [...listeningTo(stream), { event, listener }])
      })
    case 'off':
    case 'removeListener':
      return then(([event, listener]) => drop(stream, each => each.event === event && each.listener === listener))
    case 'removeAllListeners':
      return then(([event]) => drop(stream, each => event === undefined || each.event === event))
    default:
      return undefined
  }
}

function listeningTo(stream: MockOwner): readonly Listening[] {
  return listenings.get(stream) ?? []
}

function drop(stream: MockOwner, isDropped: (listening: Listening) => boolean): void {
  listenings.set(
    stream,
    listeningTo(stream).filter(each => !isDropped(each)),
  )
}

/** A promise, because fake timers may hold back `nextTick` and `queueMicrotask`. */
function later(action: () => void): void {
  void Promise.resolve().then(action)
}

/** The callback of `write` and `end` is their last argument. */
function callBack(args: readonly unknown[]): void {
  const last = args.at(-1)
  if (typeof last === 'function') last()
}

function finish(stream: MockOwner, args: readonly unknown[]): void {
  stream.changeMadeUp({ writableFinished: true })
  callBack(args)
  for (const event of FINAL_EVENTS) emit(stream, event)
}

/** A stream ends only once, so each listener is dropped when it is called. */
function emit(stream: MockOwner, event: unknown): void {
  const due = listeningTo(stream).filter(each => each.event === event)
  drop(stream, each => each.event === event)
  for (const { listener } of due) Reflect.apply(listener as AnyFunction, stream.proxy, [])
}
