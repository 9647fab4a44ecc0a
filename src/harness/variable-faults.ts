/** The messages about `inject()` and its variables. */
import type { BlockVariable } from '../guards/block-variables.js'
import type { Fault } from '../inject/errors.js'
import { setupHint } from '../inject/setup-hint.js'
import type { Parameter } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import type { Runner } from './runner.js'

const asParameter = ({ name, type }: Parameter) => `${name}: ${type ? printType(type) : '…'}`

export function missingCompileStep(): Fault {
  return {
    code: 'missing-metadata',
    problem: 'inject() needs the compile step, which has not seen this call',
    fix: [
      setupHint(),
      'If that is in place, the step could not tell that this is a harness. Keep the harness in a const, or write: h.inject<MyType>()',
      'With no compile step, assign the variable in a hook: h.beforeEach([MyClass], value => { myVariable = value })',
    ].join('\n'),
  }
}

export function notAnInitialValue(at: string): Fault {
  return {
    code: 'misplaced-inject',
    problem: 'inject() fills a variable before each test, but this call is not the initial value of a variable',
    at,
    fix: 'Give each object a declaration of its own, with no destructuring or await: const name = h.inject<MyType>()',
  }
}

export function declaredInTest(variable: Parameter): Fault {
  return {
    code: 'misplaced-inject',
    problem: `inject() was called inside a test or hook, too late to fill "${variable.name}"`,
    at: variable.at,
    fix: `Move the line into the describe block, or take a parameter: h.it('name', (${asParameter(variable)}) => …)`,
  }
}

function insteadInConcurrentTest(parameter: string): string {
  return `In a concurrent test, take a parameter: h.it.concurrent('name', (${parameter}) => …)`
}

/** `variable` is missing if the test has imported it under another name. */
export function usedConcurrently(name: string, at: string | undefined, variable?: Parameter): Fault {
  return {
    code: 'concurrent-inject',
    problem: `a concurrent test uses "${name}", but a variable of inject() holds the object of one test at a time`,
    at,
    fix: `${insteadInConcurrentTest(variable ? asParameter(variable) : `${name}: MyType`)}\nOr do not run this test concurrently.`,
  }
}

/** For a use of the stand-in that a variable holds while no test has filled it. */
export function usedWhileEmpty({ name, asParameter: variable }: BlockVariable, runner: Runner): Fault {
  const { at } = variable
  if (runner.runningTest()) {
    return {
      code: 'no-running-test',
      problem: `"${name}" was used before inject() had filled it for this test, or was copied outside a test`,
      at,
      fix: [
        'Variables are filled in the order of the lines, as beforeEach hooks run: put a hook below the variables that it uses.',
        `Read "${name}" itself in the test, and not a copy made in describe or beforeAll.`,
      ].join('\n'),
    }
  }
  return {
    code: 'no-running-test',
    problem: `"${name}" was used outside any test or in a concurrent test, where inject() gives it no object`,
    at,
    fix: [
      `Each test has its own "${name}", so move this use into a test or a beforeEach.`,
      insteadInConcurrentTest(asParameter(variable)),
      'For objects that outlive a test, use: harness({ shared: MyModule })',
    ].join('\n'),
  }
}

export function fromAnotherHarness({ name, asParameter: { at } }: BlockVariable, ignored: string): Fault {
  return {
    code: 'planned-otherwise',
    problem: `"${name}" is injected by one harness, but this test has its injector from another, which lacks its ${ignored}`,
    at,
    fix: 'Use one harness for a test and its variables, and derive variants from it with h.with(…).',
  }
}
