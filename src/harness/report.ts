import { type Fault, messageOf, withoutOwnFrames } from '../inject/errors.js'
import { printType } from '../inject/metadata/print.js'
import type { Node } from '../inject/plan/node.js'
import type { Plan } from '../inject/plan/plan.js'

const MOST_NAMES = 12
const MOST_CALLS = 8
const REAL = ['constructor', 'factory', 'external', 'value']

/** The few lines that are added to a failing test's own error. Empty if there is nothing to tell. */
export function failureReport(plan: Plan, madeUp: readonly string[], suspicions: readonly Fault[]): string {
  const nodes = [...plan.state.nodes.all().values()]
  const isReal = ({ provider, declaration }: Node) =>
    REAL.includes(provider.kind) && declaration?.kind !== 'wrapper' && !declaration?.isUnlisted
  const ofKind = (kind: string) => nodes.filter(node => node.provider.kind === kind)
  const calls =
    madeUp.length > MOST_CALLS ? [...madeUp.slice(0, MOST_CALLS), `and ${madeUp.length - MOST_CALLS} more`] : madeUp
  const lines = [
    ...(calls.length > 0 ? ['not stubbed, so the result was made up:', ...calls.map(call => `  ${call}`)] : []),
    ...suspicions.map(({ problem, fix }) => `${problem}\n  ${fix?.replaceAll('\n', '\n  ')}`),
    ...listed('real', nodes.filter(isReal)),
    ...listed('spied', ofKind('spy')),
    ...listed('mocked', ofKind('mock')),
  ]
  return lines.length === 0 ? '' : ['injig:', ...lines].join('\n').replaceAll('\n', '\n  ')
}

/** A token says little without its type. */
function nameOf({ type, label }: Node): string {
  return type.kind === 'value' && type.declared ? `${label} (${printType(type.declared)})` : label
}

function listed(heading: string, nodes: readonly Node[]): string[] {
  const names = [...new Set(nodes.map(nameOf))]
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : ''
  return names.length === 0 ? [] : [`${heading}: ${names.slice(0, MOST_NAMES).join(', ')}${more}`]
}

/** Adds a report to an error's message, and to its stack, which is what some reporters print. */
export function appendReport(error: { message?: unknown; stack?: unknown }, report: string): void {
  const { message, stack } = error
  const text = typeof message === 'string' ? message : messageOf(error)
  const addition = report && `\n\n${report}\n`
  error.message = text + addition
  if (typeof stack !== 'string') return
  const start = text === '' ? -1 : stack.indexOf(text)
  const end = start < 0 ? Math.max(stack.search(/\n\s+at /), 0) : start + text.length
  error.stack = stack.slice(0, end) + addition + withoutOwnFrames(stack.slice(end))
}
