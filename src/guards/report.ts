import { type Fault, formatFault, messageOf, withoutOwnFrames } from '../inject/errors.js'
import { printMarked } from '../inject/keys/print-code.js'
import { type Node, roleOf, sourceOf } from '../inject/plan/node.js'
import type { Plan } from '../inject/plan/plan.js'
import { printPoint } from '../inject/points/point.js'
import { printType } from '../metadata/print.js'
import type { MadeUpUse } from '../mocks/unstubbed/unstubbed.js'
import type { Argument } from './body.js'

const MOST_NAMES = 12
const MOST_CALLS = 8
const REAL = ['constructor', 'factory', 'external', 'value']

/** The few lines that are added to a failing test's own error. Empty if there is nothing to tell. */
export function failureReport(plan: Plan, uses: readonly MadeUpUse[], suspicions: readonly Fault[]): string {
  const madeUp = uses.map(use => use.line)
  const nodes = [...plan.state.nodes.all().values(), ...plan.outline().keys()]
  const isReal = ({ provider, declaration }: Node) =>
    REAL.includes(provider.kind) && declaration?.kind !== 'wrapper' && !declaration?.isUnlisted
  const ofKind = (kind: string) => nodes.filter(node => node.provider.kind === kind)
  const real = nodes.filter(isReal)
  const calls =
    madeUp.length > MOST_CALLS ? [...madeUp.slice(0, MOST_CALLS), `and ${madeUp.length - MOST_CALLS} more`] : madeUp
  const lines = [
    ...(calls.length > 0 ? ['not stubbed, so the result was made up:', ...calls.map(call => `  ${call}`)] : []),
    ...suspicions.map(formatFault),
    ...(real.length === 0 && ofKind('mock').length > 0 ? ['nothing was real'] : listed('real', real)),
    ...listed('spied', ofKind('spy')),
    ...listed('mocked', ofKind('mock')),
  ]
  return lines.length === 0 ? '' : ['injig:', ...lines].join('\n').replaceAll('\n', '\n  ')
}

/** How JavaScript, Vitest, Jest and sinon say that a real method was taken for a spy. */
const NOT_A_SPY = [
  /\.(mock[A-Z]\w*|returns|resolves|rejects|throws|callsFake|withArgs) is not a function/,
  /is not a spy|must be a mock or spy function|(?<!but) is not stubbed$|undefined \(reading 'calls'\)/,
]

/** Gives a hint if a failure's message shows that the test stubbed a real object, having forgotten to write `Mocked`. */
export function stubbingHint(message: string, { state }: Plan, given: readonly Argument[]): Fault | undefined {
  if (!NOT_A_SPY.some(each => each.test(message))) return undefined
  const real = given.filter(({ node }) => roleOf(node) === 'real' && REAL.includes(sourceOf(node).provider.kind))
  const named = real.find(({ point }) => message.startsWith(`${point.name}.`))
  const [suspect, ...others] = named ? [named] : real.filter(({ node }) => state.received.has(sourceOf(node)))
  if (!suspect) return undefined
  const { type } = suspect.point
  const more = others.map(({ point }) => `, as is ${printPoint(point)}`).join('')
  return {
    code: 'not-a-mock',
    problem: `${printPoint(suspect.point)} (${printType(type)}) is real${more}`,
    at: suspect.point.at,
    fix: `To stub it or assert on its calls, write: ${printMarked('Mocked', type)}, or ${printMarked('Spied', type)} to keep its code`,
  }
}

/** A token's name says little, so its declared type follows it: `'MAILER' (Mailer)`. */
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
