import type { FunctionMetadata } from '../../metadata/model.js'
import { functionMetadata } from '../../metadata/read.js'
import { remembered } from '../../metadata/remembered.js'
import { InjigError } from '../errors.js'
import { normalise } from '../keys/anatomy.js'
import { typeOf } from '../keys/keys.js'
import { printValue } from '../keys/print-value.js'
import { setupHint } from '../setup-hint.js'
import { NO_TYPE, type Point, typedPoint } from './point.js'

/** A function to call with injected arguments, and its explicit list of keys if it has one. */
export interface Callable {
  readonly run: (...args: unknown[]) => unknown
  readonly listed?: readonly Point[] | undefined
}

/** Reads arguments of the form `(fn)` or `([keys], fn)`. `user` names the function that was given them, for errors. */
export function callableOf(args: readonly unknown[], user: string): Callable {
  const keys = Array.isArray(args[0]) ? args[0] : undefined
  const run = keys ? args[1] : args[0]
  if (typeof run !== 'function') {
    throw new InjigError({ code: 'invalid-argument', problem: `${user} needs a function, not ${printValue(run)}` })
  }
  const listed = keys?.map((key, position): Point => {
    return { type: normalise(typeOf(key, `the list of ${user}`)), kind: 'parameter', position }
  })
  return { run: run as Callable['run'], listed }
}

const typedPoints = new WeakMap<FunctionMetadata, readonly Point[]>()

/** What to inject into a function whose first `given` arguments come from elsewhere. */
export function functionPoints({ run, listed }: Callable, given = 0): readonly Point[] {
  const metadata = functionMetadata(run)
  if (metadata && !listed) {
    const points = remembered(typedPoints, metadata, () =>
      metadata.parameters.map((parameter, position) => typedPoint(parameter, parameter.type, position)),
    )
    return given === 0 ? points : points.slice(given)
  }

  const points = (listed ?? []).map((point, index): Point => {
    const parameter = metadata?.parameters[given + index]
    return { ...point, position: given + index, name: parameter?.name, at: parameter?.at }
  })
  for (let position = given + points.length; position < run.length; position++) {
    points.push({ type: NO_TYPE, kind: 'parameter', position, fault: listed ? unlisted : uncompiled })
  }
  return points
}

export function unlisted(described: string) {
  return {
    code: 'missing-key',
    problem: `${described} has no key in the explicit list`,
    fix: 'List a key for every parameter.',
  }
}

function uncompiled(described: string) {
  return {
    code: 'missing-metadata',
    problem: `the type of ${described} is unknown: the compile step has not seen this function`,
    fix: `${setupHint()}\nIf that is in place, write the function in the call, and call it() or the hook by its own name.\nOr list the keys before the function: [MyClass, MyToken], (a, b) => …`,
  }
}
