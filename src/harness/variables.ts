/**
 * `const checkout = h.inject<Checkout>()`. The compile step turns the `const` into `let`, and appends to the call a
 * function that assigns the variable. `inject` then adds a `beforeEach` hook, which fills the variable for each test.
 */
import type { BlockVariable } from '../guards/block-variables.js'
import { InjigError } from '../inject/errors.js'
import { argumentOf, isMarker } from '../inject/keys/anatomy.js'
import { keyOfCall, marker } from '../inject/keys/keys.js'
import { typedPoint } from '../inject/points/point.js'
import type { CallMetadata, Type } from '../metadata/model.js'
import { takeCallMetadata } from '../metadata/read.js'
import type { Runner } from './runner.js'
import { declaredInTest, missingCompileStep, notAnInitialValue, usedWhileEmpty } from './variable-faults.js'

/** What a proxy can be asked. A stand-in answers each with its error. */
const TRAPS = [
  'apply',
  'construct',
  'defineProperty',
  'deleteProperty',
  'get',
  'getOwnPropertyDescriptor',
  'getPrototypeOf',
  'has',
  'ownKeys',
  'set',
] as const

/** One call of `inject()`: its variable, and the test whose object that variable now holds. */
export class Variable {
  readonly facts: BlockVariable
  /** What the variable holds between tests. Any use of it throws. */
  readonly standIn: unknown
  readonly #assign: (value: unknown) => void
  #holder: object | undefined

  /** `args` are those of the call. `position` tells this variable from the others that a test of its block has. */
  constructor(
    readonly runner: Runner,
    args: unknown[],
    position: number,
  ) {
    const call = takeCallMetadata(args)
    if (!call) throw new InjigError(missingCompileStep())
    if (!call.variable) throw new InjigError(notAnInitialValue(call.at))
    const { asParameter } = call.variable
    if (runner.collecting().length === 0) throw new InjigError(declaredInTest(asParameter))
    this.#assign = args.pop() as (value: unknown) => void
    const point = typedPoint(asParameter, keyOf(args, { ...call, typeArgument: asParameter.type }), position)
    this.facts = { ...call.variable, point: { ...point, isVariable: true } }
    const refuse = () => {
      throw new InjigError(usedWhileEmpty(this.facts, runner))
    }
    this.standIn = new Proxy(class {}, Object.fromEntries(TRAPS.map(trap => [trap, refuse])))
  }

  fill(holder: object, value: unknown): void {
    this.#holder = holder
    this.#assign(value)
  }

  /** Does nothing if a later test has filled the variable already. */
  empty(holder: object): void {
    if (this.#holder !== holder) return
    this.#holder = undefined
    this.#assign(this.standIn)
  }
}

/** In `inject<Mocked<Gateway>>(GATEWAY)`, the type says that a mock is wanted and the token says of what. */
function keyOf(given: readonly unknown[], call: CallMetadata): Type {
  const written = call.typeArgument
  if (given.length === 0 || !written || !isMarker(written, 'Mocked', 'Spied')) return keyOfCall('inject', given, call)
  const key = keyOfCall('inject', given, { ...call, typeArgument: argumentOf(written, 0) })
  return isMarker(key, 'Mocked', 'Spied') ? key : marker(written.marker, key)
}
