/** What the code around one mention of a variable does with it. Everything here goes by syntax alone. */
import type { CallExpression, Node } from 'oxc-parser'
import { isFunction, keyName, unwrap } from '../source/syntax.js'
import type { Found } from './survey.js'

/** Functions that look at their first argument, and run none of its code. */
const INSPECTING = ['expect', 'when', 'mocked', 'spyOn']
/** Matchers of Vitest, Jest and chai that expect an error. */
const THROW_MATCHERS = ['toThrow', 'toThrowError', 'throw', 'throws', 'rejectedWith']
const THROW_ASSERTS = ['throws', 'rejects', 'isRejected']
/** The runners' functions whose callbacks run outside any test. */
const OUTSIDE_TESTS = /^([fx]?describe|suite|context|(before|after)(All)?)$/

/** An expression such as `expect(x).not.toThrow`, taken apart. */
export interface Chain {
  /** What is left without the members, calls and `await`s: here the name `expect`. */
  readonly root: Node
  /** The names of the members, with `()` for each call: here `()`, `not`, `toThrow`. */
  readonly steps: readonly string[]
}

const CALL = '()'

export function chainOf(expression: Node): Chain {
  const steps: string[] = []
  for (let node = unwrap(expression); ; node = unwrap(node)) {
    if (node.type === 'MemberExpression') {
      steps.push(keyName(node.property, node.computed) ?? '[]')
      node = node.object
    } else if (node.type === 'CallExpression' || node.type === 'TaggedTemplateExpression') {
      steps.push(CALL)
      node = node.type === 'CallExpression' ? node.callee : node.tag
    } else if (node.type === 'AwaitExpression') node = node.argument
    else return { root: node, steps: steps.reverse() }
  }
}

/** A chain as a list of names: `['expect', '()', 'not', 'toThrow']` for `expect(x).not.toThrow`. */
export function spellingOf(expression: Node): string[] {
  const { root, steps } = chainOf(expression)
  return [keyName(root) ?? '', ...steps]
}

export function isWithin(inner: Node, outer: Node): boolean {
  return inner.start >= outer.start && inner.end <= outer.end
}

/** An expression together with the parentheses and type assertions around it. */
export function wrapped(found: Found<Node>): Found<Node> {
  let outer = found
  while (outer.parent && unwrap(outer.parent.node) === unwrap(found.node)) outer = outer.parent
  return outer
}

export function* ancestorsOf({ parent }: Found<Node>): Generator<Found<Node>> {
  for (let each = parent; each; each = each.parent) yield each
}

/** Whether a mention uses the object itself, as `pay(gateway)` does. `gateway.charge` uses only a member. */
export function isWholeUse(mention: Found<Node>): boolean {
  const { node, parent } = wrapped(mention)
  return (
    mention.node.type === 'Identifier' && !(parent?.node.type === 'MemberExpression' && parent.node.object === node)
  )
}

/** The call that has this expression as its first argument. */
function callStartingWith(found: Found<Node>): CallExpression | undefined {
  const { node, parent } = wrapped(found)
  return parent?.node.type === 'CallExpression' && parent.node.arguments[0] === node ? parent.node : undefined
}

/** Whether an expression is the subject of `expect(…)`, `assert.called(…)`, `spyOn(…)` or the like. */
export function isInspected(found: Found<Node>): boolean {
  const call = callStartingWith(found)
  return !!call && (isAssertion(call) || INSPECTING.includes(spellingOf(call.callee).at(-1) ?? ''))
}

/** `expect(…)`, `expect.soft(…)`, `assert(…)` or `assert.equal(…)`, also as members of a context or of sinon. */
function isAssertion({ callee }: CallExpression): boolean {
  const [before, last] = ['', ...spellingOf(callee)].slice(-2)
  return last === 'expect' || last === 'assert' || before === 'assert' || (before === 'expect' && last === 'soft')
}

/** Whether an expression, awaited or not, is the value that an assertion checks. */
export function isAssertedOn(found: Found<Node>): boolean {
  const call = callStartingWith(awaited(found))
  return !!call && isAssertion(call)
}

/** An expression together with an `await` before it. */
export function awaited(found: Found<Node>): Found<Node> {
  const outer = wrapped(found)
  return outer.parent?.node.type === 'AwaitExpression' ? wrapped(outer.parent) : outer
}

/** The call that a mention begins: `offers.allows(5)` for the `offers` in it. */
export function callBegunBy(mention: Found<Node>): Found<CallExpression> | undefined {
  const { node, parent } = wrapped(mention)
  if (parent?.node.type === 'MemberExpression' && parent.node.object === node) return callBegunBy(parent)
  return parent?.node.type === 'CallExpression' && parent.node.callee === node
    ? (parent as Found<CallExpression>)
    : undefined
}

/** Whether a call, with any calls chained to it, is a statement of its own, so that nothing waits for its result. */
export function isDropped(call: Found<CallExpression>): boolean {
  const chained = callBegunBy(call)
  return chained ? isDropped(chained) : wrapped(call).parent?.node.type === 'ExpressionStatement'
}

/** Whether a call asserts that something throws, and leaves open what: `toThrow()`, or `assert.rejects(promise)`. */
export function acceptsAnyError({ callee, arguments: { length } }: CallExpression): boolean {
  const spelling = spellingOf(callee)
  const last = spelling.at(-1) ?? ''
  if (spelling.at(-2) === 'assert') return length === 1 && THROW_ASSERTS.includes(last)
  return length === 0 && THROW_MATCHERS.includes(last) && spelling.includes('expect') && !spelling.includes('not')
}

/**
 * Whether a mention is sure to run outside any test, assuming that its variable's `declaration` does. That holds for a
 * mention in the same function as the declaration, and in the callbacks of `describe`, `beforeAll` and `afterAll`
 * inside that function. A mention in any other function may run during a test.
 */
export function runsOutsideTests(mention: Found<Node>, declaration: Node): boolean {
  for (const each of ancestorsOf(mention)) {
    if (isWithin(declaration, each.node)) return true
    if (each.node.type === 'ClassBody' || (isFunction(each.node) && !isCalledOutsideTests(each))) return false
  }
  return false
}

function isCalledOutsideTests(callback: Found<Node>): boolean {
  const call = wrapped(callback).parent?.node
  return call?.type === 'CallExpression' && OUTSIDE_TESTS.test(spellingOf(call.callee)[0] ?? '')
}
