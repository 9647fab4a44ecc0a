import { printType } from '../../metadata/print.js'
import { InjigError, messageOf } from '../errors.js'
import type { OwnInjector } from '../injector.js'
import { valueTypeOf } from '../keys/anatomy.js'
import { printKeyedCall, printMarked } from '../keys/print-code.js'
import { printValue } from '../keys/print-value.js'
import { type Edge, type Node, pathOf, type SyncForm, sourceOf, type Trail } from '../plan/node.js'
import { printPoint } from '../points/point.js'

/**
 * Wraps what a constructor, factory or start hook threw in an error that says which object was being built, and for
 * whom.
 */
export function failedIn(
  frame: Trail & { node: Node; phase: string; injector: OwnInjector },
  cause: unknown,
): InjigError {
  if (cause instanceof InjigError) return cause
  const { node, phase } = frame
  const part =
    phase === 'made' ? 'a start hook' : node.provider.kind === 'constructor' ? 'the constructor' : 'the factory'
  return new InjigError({
    code: phase === 'made' ? 'start-failed' : 'construction-failed',
    problem: `${node.provider.kind === 'external' ? 'the container' : part} of ${node.label} failed: ${messageOf(cause)}`,
    path: pathOf(frame),
    at: node.place,
    fix: [stubbingHint(node), phase === 'made' && skippingHint(frame)].filter(Boolean).join('\n') || undefined,
    cause,
  })
}

/** `lifecycle` is an option of a harness, whose injectors have an attachment. It does not skip a binding's `onStart`. */
function skippingHint({ node, injector }: { node: Node; injector: OwnInjector }): string | undefined {
  const canBeSkipped = injector.options.attachment && injector.options.objectHooks && node.onStart.length === 0
  return canBeSkipped ? 'To test it without its start and stop hooks, write: harness({ lifecycle: false })' : undefined
}

function stubbingHint(node: Node): string | undefined {
  const mocks = node.held.map(edge => sourceOf(edge.node)).filter(each => each.provider.kind === 'mock')
  const [only] = mocks.length === 1 ? mocks : []
  const line = only ? printKeyedCall('bindMock', valueTypeOf(only.type), '{ … }') : 'bindMock<…>({ … })'
  const hint = `It was given mocks. If it needs a stub, set it in beforeEach, or add: ${line}`
  return mocks.length > 0 ? hint : undefined
}

/**
 * Called when a dependency is null or undefined. Throws if a factory gave that, and the point's type does not allow it.
 */
export function checkEmpty({ node, point, isRequired }: Edge, value: unknown, frame: Trail | undefined): void {
  const source = sourceOf(node)
  if (!isRequired || (source.provider.kind !== 'factory' && source.provider.kind !== 'external')) return
  const receiver = point.kind === 'request' ? 'it is asked for' : `${printPoint(point)} is`
  throw new InjigError({
    code: 'empty-factory',
    problem: `the ${source.provider.kind === 'factory' ? 'factory' : 'container'} of ${source.label} gave ${printValue(value)}`,
    path: pathOf({ label: source.label, before: frame }),
    at: source.place,
    fix: `Return a value, or allow none where ${receiver} typed: ${printType(valueTypeOf(node.type))} | ${value}`,
  })
}

export function neededWhileBeingBuilt(node: Node, frame: Trail | undefined): InjigError {
  return new InjigError({
    code: 'cycle',
    problem: `${node.label} is needed while it is still being built`,
    path: [...pathOf(frame), node.label],
    at: node.place,
    fix: 'Use the provider or forward reference in a method or a start hook, not in a constructor or factory.',
  })
}

export function needsWaiting(asked: Node, slow: Node, form: SyncForm): InjigError {
  const fixes = {
    getSync: `Use: await injector.get(…)`,
    Provider: `Take ${printMarked('AsyncProvider', asked.type)}, or build it first: .in('eager')`,
    Factory: `Build ${slow.label} first, with .in('eager'), or take ${printMarked('AsyncProvider', slow.type)}.`,
  }
  return new InjigError({
    code: 'async-needed',
    problem: `${form} cannot wait for ${slow.label}, whose factory or start hook is async`,
    path: [...new Set([asked.label, slow.label])],
    at: slow.place,
    fix: fixes[form],
  })
}

export function usedAfterShutdown(what: string): InjigError {
  return new InjigError({
    code: 'stopped',
    problem: `${what} after its injector began to shut down`,
    fix: 'Await the work before the test ends or shutdown() is called.',
  })
}
