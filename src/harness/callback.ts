import type { Injection } from '../guards/body.js'
import { InjigError } from '../inject/errors.js'
import { isConcreteClass, isMarker } from '../inject/keys/anatomy.js'
import { printValue } from '../inject/keys/print-value.js'
import { spreadLast } from '../inject/plan/construction.js'
import { type Callable, callableOf, functionPoints } from '../inject/points/function-points.js'
import { type Point, printPoint } from '../inject/points/point.js'
import type { BodyFacts } from '../metadata/body-facts.js'
import { printType } from '../metadata/print.js'
import { functionMetadata, takeCallMetadata } from '../metadata/read.js'
import { checkOrder, isLateRowValue } from './parameter-order.js'
import type { CallUser } from './runner.js'

/** A test's or hook's function, with its list of keys if it has one, and what the compile step read in its source. */
export interface TestCallable extends Callable {
  readonly facts?: BodyFacts | undefined
}

/** Reads `(fn)` or `([keys], fn)`. Where there is a list, the compile step may have put the facts at its end. */
export function testCallableOf([first, ...rest]: readonly unknown[], user: string): TestCallable {
  const keys = Array.isArray(first) ? [...first] : undefined
  const listed = keys && takeCallMetadata(keys)
  const callable = callableOf([keys ?? first, ...rest], user)
  return { ...callable, facts: (listed ?? functionMetadata(callable.run))?.facts }
}

/**
 * A test's or hook's function, with its parameters sorted out. A row's values come first, then perhaps the runner's own
 * argument (the context or `done`), and then the injected parameters, which are `points`.
 */
export interface Callback {
  readonly callable: TestCallable
  readonly takesRunnerArgument: boolean
  readonly points: readonly Point[]
}

/** `row` has the values that a table gives to the callback, if the test has a table. */
export function callbackOf(callable: TestCallable, row: readonly unknown[] = []): Callback {
  const rowLength = row.length
  const next = callable.listed ? undefined : functionMetadata(callable.run)?.parameters[rowLength]
  const leading = next && rowLength > 0 ? functionPoints(callable).slice(0, rowLength) : []
  const takesRunnerArgument =
    !!next &&
    (next.type
      ? next.type.kind === 'runner-argument'
      : !next.rest && !next.hasDefault && !isLateRowValue(next.name, leading, row))
  const injected = functionPoints(callable, rowLength + Number(takesRunnerArgument))
  const points = next ? checkOrder(leading, injected, row) : injected
  return { callable, takesRunnerArgument, points }
}

/** A callback and its objects, for the guards. */
export function injectionOf({ callable: { run, facts }, points }: Callback, values: readonly unknown[]): Injection {
  return { points, values, facts, declarationOf: ({ position = -1 }) => functionMetadata(run)?.parameters[position] }
}

export function invoke(callback: Callback, row: readonly unknown[], values: unknown[], callUser: CallUser): unknown {
  const { callable, takesRunnerArgument, points } = callback
  if (row.length > 0) checkRow(callable, row)
  const injected = points.at(-1)?.rest ? spreadLast(values) : values
  return callUser(takesRunnerArgument, (self, argument) =>
    callable.run.apply(self, takesRunnerArgument ? [...row, argument, ...injected] : [...row, ...injected]),
  )
}

/**
 * Refuses a callback that declares too few of a row's values. With the row `[1, 2]`, `(a, cart: Cart) => …` would get 2
 * as its cart.
 */
function checkRow({ run }: Callable, row: readonly unknown[]): void {
  if (!functionMetadata(run)) return
  for (const [index, point] of functionPoints({ run }).slice(0, row.length).entries()) {
    const value = row[index]
    const isPlainData = ['string', 'number', 'boolean'].includes(typeof value)
    const isMeantForInjection = isMarker(point.type, 'Mocked', 'Spied', 'All')
      ? isPlainData || isMarker(point.type, 'All')
      : isPlainData && isConcreteClass(point.type)
    if (!isMeantForInjection) continue
    throw new InjigError({
      code: 'row-mismatch',
      problem: `${printPoint(point)} (${printType(point.type)}) would get ${printValue(value)} from the row`,
      at: point.at,
      fix: `Declare all ${row.length} values of a row before the injected parameters.`,
    })
  }
}
