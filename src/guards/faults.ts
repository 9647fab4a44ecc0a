/** The guards' messages. They are worked out only for a test that is at fault, so their cost does not matter. */

import type { Fault, InjigError } from '../inject/errors.js'
import { declarationOf, isConcreteClass, isInline, splitOptional } from '../inject/keys/anatomy.js'
import { printBind, printKeyedCall, printMarked, printTarget } from '../inject/keys/print-code.js'
import type { Binding, Wrapper } from '../inject/modules/declarations.js'
import { sourceOf } from '../inject/plan/node.js'
import type { Plan } from '../inject/plan/plan.js'
import { printPoint } from '../inject/points/point.js'
import type { Written } from '../metadata/body-facts.js'
import type { Parameter, Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { printCall } from '../mocks/unstubbed/print-call.js'
import { type Argument, mockedKeyOf } from './body.js'
import { nearKeys } from './near-keys.js'
import type { Call, Stub } from './spy-log.js'

const MOST_CALLS = 6

export function nothingReal(plan: Plan, { of, point, node }: Argument): Fault {
  const type = splitOptional(point.type).present
  const name = printType(type)
  const parameter = point.kind === 'parameter' ? of.declarationOf(point) : undefined
  const mocked = printMarked('Mocked', type)
  const isMockedOnPurpose = plan.state.requested.get(plan.id(type))?.as === 'mock' || sourceOf(node).declaration
  const toGetReal = isMockedOnPurpose
    ? `To test the real one, remove the ${mocked} or bindMock that applies to this test.`
    : isConcreteClass(type) || declarationOf(type)?.factory
      ? `To test the real one, add: ${printBind(type)}`
      : waysToImplement(type, parameter)
  return {
    code: 'nothing-real',
    problem: `nothing real is tested: ${printPoint(point)} (${name}) is a mock (${sourceOf(node).provider.reason})`,
    at: point.at,
    fix: `${toGetReal}\nIf a mock is what you want, write: ${mocked}`,
  }
}

/** How to get a real object of a type that is no class, from the classes and factories that the compile step found. */
function waysToImplement(type: Type, { implementations, factories = [] }: Partial<Parameter> = {}): string {
  const start = printBind(type)
  const byFactory = factories.map(
    ({ name, at }) => `To test what ${name} (${at}) makes, add: ${start}.toFactory(${name})`,
  )
  if (implementations)
    return [`Ask for ${implementations.join(' or ')}, or add: ${start}.to(…)`, ...byFactory].join('\n')
  if (byFactory.length > 0) return byFactory.join('\n')
  return printTarget(type) === 'to(…)'
    ? `Ask for a class that implements it, or add: ${start}.to(…)`
    : `To test a real one, add: ${start}.toFactory(…) or ${start}.toValue(…)`
}

export function unusedMock(plan: Plan, mock: Argument, given: readonly Argument[], where = "this test's graph"): Fault {
  const key = mockedKeyOf(mock)
  const name = printType(key)
  const bridged = given.map(({ node }) => sourceOf(node)).find(({ provider }) => provider.kind === 'external')
  const hints = [
    isInline(key) && 'A type written inline has no key: give it a name with an alias.',
    bridged &&
      `${bridged.label} comes from another container, which knows no mock: replace ${name} there, or drop the bridge.`,
    ...nearKeys(plan, key, type => printMarked('Mocked', type)),
    `For a mock that you pass by hand, write: ${printKeyedCall('mock', key)}`,
  ]
  return {
    code: 'unused-mock',
    problem: `nothing in ${where} receives Mocked<${name}>, and it was never called`,
    at: mock.point.at,
    fix: hints.filter(Boolean).join('\n'),
  }
}

export function neverCalled(mock: Argument, reason: string): Fault {
  const key = mockedKeyOf(mock)
  return {
    code: 'unused-mock',
    problem: `nothing can call ${printMarked('Mocked', key)}: ${reason}`,
    at: mock.point.at,
    fix: [
      `To see its calls, ask for ${printMarked('Spied', key)}, and stub the methods that must not run.`,
      `To only switch it off, write: it.with(${printKeyedCall('bindMock', key)})`,
    ].join('\n'),
  }
}

export function unusedBinding(plan: Plan, { key, place }: Binding | Wrapper): Fault {
  const name = key.kind === 'value' && typeof key.value === 'symbol' ? (key.value.description ?? '') : printType(key)
  const isMocked = plan.state.requested.get(plan.id(key))?.as === 'mock'
  const hints = isMocked ? [`Mocked<${name}> takes its place.`] : nearKeys(plan, key, printType)
  return {
    code: 'unused-binding',
    problem: `nothing in this test uses the it.with() binding of ${name}`,
    at: place(),
    fix: [...hints, 'Remove it, or move it to h.with(…), whose bindings need not all be used.'].join('\n'),
  }
}

export function unusedStub({ spy, callsBefore, place }: Stub, calls: readonly Call[]): Fault {
  const made = calls.slice(0, MOST_CALLS).map(({ spy: { name, callCount }, args }) => {
    return printCall(name, args) + (callCount > 1 ? ` and ${callCount - 1} more of it` : '')
  })
  if (calls.length > MOST_CALLS) made.push('…')
  return {
    code: 'unused-stub',
    problem: `${spy.name} is stubbed, but was ${callsBefore > 0 ? 'called only before that' : 'never called'}`,
    at: place?.(),
    fix: [
      made.length > 0 ? `The calls that were made: ${made.join(', ')}` : 'No mock was called.',
      callsBefore > 0
        ? 'Stub it earlier: in beforeEach, if a constructor or start hook calls it. Or assert on its calls.'
        : 'Stub what the code calls, remove the stub, or assert that it is not called.',
    ].join('\n'),
  }
}

export function caughtRefusal(refusal: InjigError): Fault {
  const fault = refusal.faults[0] as Fault
  return { ...fault, problem: `${fault.problem}, and that error was caught`, cause: refusal }
}

/** `asserted.text` is the name of the spy whose result the test asserts on. */
export function madeUpAssertion(mock: Argument, asserted: Written): Fault {
  const key = mockedKeyOf(mock)
  return {
    code: 'made-up-assertion',
    problem: `the test asserts on the result of ${asserted.text}(…), which is not stubbed, so the mock made that result up`,
    at: asserted.at,
    fix: `To test the real code, write ${printType(key)} or ${printMarked('Spied', key)} in place of ${printMarked('Mocked', key)}. Otherwise assert on what the subject gives.`,
  }
}

/** `madeUp` is a line such as `Catalogue.offer() → undefined`. */
export function bareThrow(assertion: Written, madeUp: string): Fault {
  return {
    code: 'bare-throw',
    problem: `${assertion.text}() accepts any error, so also a TypeError from this made-up result: ${madeUp}`,
    at: assertion.at,
    fix: 'Name the error that the test expects, by its class or its message, or stub that member.',
  }
}

export function lateCall({ spy, args }: Call, ended: string, unawaited: string | undefined): Fault {
  return {
    code: 'late-call',
    problem: `${printCall(spy.name, args)} was called after ${ended} had ended`,
    fix: unawaited
      ? `Write: await ${unawaited}`
      : 'Await the work that makes this call, or stop it before the test ends.',
  }
}
