/**
 * How the guards see the variables that `inject()` fills. A variable serves every test of its describe block, so its mock
 * may be idle in one test, as long as some other test has a use for it.
 */
import type { Fault } from '../inject/errors.js'
import type { Plan } from '../inject/plan/plan.js'
import type { Point } from '../inject/points/point.js'
import type { BodyFacts, InjectedVariable } from '../metadata/body-facts.js'
import type { Parameter } from '../metadata/model.js'
import { type Argument, type Injection, mockedKeyOf } from './body.js'
import type { GuardedTest } from './late-calls.js'
import { mayBeResultIn } from './mock-results.js'
import { warn } from './warn.js'

/** One call of `inject()`. */
export interface BlockVariable extends InjectedVariable {
  readonly asParameter: Parameter
  readonly point: Point
}

/** A variable in one test. */
export interface FilledVariable {
  readonly variable: BlockVariable
  readonly value: unknown
  /** No other test of the variable's block asks for anything that this test does not. */
  readonly hasWholeBlock: boolean
}

/** A variable as if it were a parameter, of a function made up of the test's body and the file's hooks and helpers. */
export interface VariableInjection extends Injection, FilledVariable {
  readonly isMentionedByBody: boolean
}

/** `filled` has the outermost block's variables first. `body` is undefined where the test's source is unknown. */
export function asInjections(filled: readonly FilledVariable[], body: BodyFacts | undefined): VariableInjection[] {
  return filled.map(each => {
    const { name, point, outsideTests, asParameter } = each.variable
    const isShadowed = filled.findLast(({ variable }) => variable.name === name) !== each
    const inBody = isShadowed ? undefined : body?.variables.find(use => !use.parameter && use.name === name)
    // A dropped promise or an assertion in a helper says nothing of this test, which may never call that helper.
    const outside = outsideTests && { name, isPassed: outsideTests.isPassed, givenTo: outsideTests.givenTo }
    const parameter = [point.position ?? 0] as const
    const variables = [inBody, outside].flatMap(use => (use ? { ...use, parameter } : []))
    const injection = { points: [point], values: [each.value], facts: { variables }, declarationOf: () => asParameter }
    return { ...each, ...injection, isMentionedByBody: !!inBody }
  })
}

/**
 * What it means that nothing in this test received or called a variable's mock.
 * - `unused`: this test relies on the mock, or no other test could have a use for it.
 * - `excused`: the mock is there for other tests, which will be judged themselves, or a hook gives it to something.
 * - `undecided`: no test mentions the mock, but another test may use it, through another subject or as a mock's result.
 */
export function verdictOn(mock: Argument<VariableInjection>, plan: Plan): 'unused' | 'excused' | 'undecided' {
  const { variable, isMentionedByBody, hasWholeBlock } = mock.of
  if (variable.outsideTests?.isPassed) return 'excused'
  if (isMentionedByBody) return 'unused'
  if (variable.isMentionedByTest) return 'excused'
  return !hasWholeBlock || pending.has(variable) || mayBeResultIn(plan, mockedKeyOf(mock)) ? 'undecided' : 'unused'
}

/** For each variable that a test has judged: the fault to print at the end of the file, or null once a test has used it. */
const pending = new WeakMap<BlockVariable, Fault | null>()

export function noteUsed(variable: BlockVariable): void {
  pending.set(variable, null)
}

/** Only a warning, since a filter on test names may have left out the tests that do use the mock. */
export function warnUnlessUsedLater(variable: BlockVariable, test: GuardedTest, fault: () => Fault): void {
  const [file] = test.suites
  if (pending.has(variable) || !file) return
  pending.set(variable, fault())
  test.afterSuite(file, async () => {
    const unused = pending.get(variable)
    if (unused) warn(unused)
  })
}
