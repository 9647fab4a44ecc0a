/**
 * The harness's `it`. It records a chain such as `.skip.each(rows)`, and then declares the tests through the same chain
 * on the runner's own `it`.
 */
import { InjigError } from '../inject/errors.js'
import type { Module } from '../inject/modules/declarations.js'
import { runsOf } from './all.js'
import type { Blueprint } from './blueprint.js'
import { callbackOf, testCallableOf } from './callback.js'
import {
  type ChainStep,
  type Registering,
  type Registration,
  type Runner,
  rowLengths,
  tableIn,
  valuesOfRow,
} from './runner.js'
import { runBody } from './schedule.js'
import { noteTest } from './suites.js'

const MODIFIERS = ['skip', 'only', 'todo', 'concurrent', 'sequential', 'fails', 'failing']
const WITH_ARGUMENTS = ['each', 'for', 'skipIf', 'runIf']
const FIXTURES = ['extend', 'override', 'scoped']

interface Chain {
  readonly runner: Runner
  readonly blueprint: Blueprint
  readonly steps: readonly ChainStep[]
  readonly own: readonly Module[]
}

export function createChain(chain: Chain): unknown {
  const { runner, blueprint, steps, own } = chain
  const next = (step: ChainStep) => createChain({ ...chain, steps: [...steps, step] })
  const it = (...args: unknown[]): unknown => {
    const declared: object[] = []
    for (const call of register(chain, args, it, declared)) call()
    return runner.resultOf?.(declared)
  }
  return new Proxy(it, {
    get(target, name) {
      if (name === 'with') {
        return (...modules: Module[]) =>
          createChain({ ...chain, blueprint: blueprint.with(modules), own: [...own, ...modules] })
      }
      if (typeof name !== 'string' || name in target || !(name in runner.it)) return Reflect.get(target, name)
      if (MODIFIERS.includes(name)) return next({ name })
      if (WITH_ARGUMENTS.includes(name)) return (...args: unknown[]) => next({ name, args })
      if (FIXTURES.includes(name)) return () => refuseFixtures(name)
      return name === 'beforeEach' || name === 'afterEach' ? undefined : Reflect.get(runner.it, name)
    },
  })
}

function refuseFixtures(name: string): never {
  throw new InjigError({
    code: 'invalid-argument',
    problem: `the harness's it has no ${name}()`,
    fix: "Bind what the fixture would give, or call h.start() in a test of the runner's own it.",
  })
}

/** Adds to `declared` the runner's object for each test. */
function* register(
  { runner, blueprint, steps, own }: Chain,
  args: unknown[],
  caller: Registration['caller'],
  declared: object[],
): Registering<void> {
  const index = args.findIndex((each, position) => position > 0 && typeof each === 'function')
  if (index < 0) {
    declared.push(...(yield* runner.addTests({ steps, before: args, after: [], body: undefined, suffix: '', caller })))
    return
  }

  const start = index > 1 && Array.isArray(args[index - 1]) ? index - 1 : index
  const callable = testCallableOf(args.slice(start, index + 1), 'it()')
  const table = tableIn(steps)
  const lengths = rowLengths(table)
  const callbackFor = (row: number) => callbackOf(callable, valuesOfRow(table, row))
  const first = callbackFor(0)
  const suites = runner.collecting()
  blueprint.settings.shared?.stopAfterSuite(runner)

  for (const { points, names } of runsOf(first.points, () => blueprint.readLevel())) {
    const suffix = names.length > 0 ? ` [${names.join(', ')}]` : ''
    const tests = yield* runner.addTests({
      steps,
      before: args.slice(0, start),
      after: args.slice(index + 1),
      body: runBody,
      suffix,
      caller,
    })
    for (const [row, test] of tests.entries()) {
      const isLikeFirst = lengths?.[row] === lengths?.[0]
      noteTest(test, suites, { blueprint, own, callback: isLikeFirst ? { ...first, points } : callbackFor(row) })
      declared.push(test)
    }
  }
}
