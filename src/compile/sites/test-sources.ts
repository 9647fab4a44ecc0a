import type { CallExpression, Node } from 'oxc-parser'
import type { BodyFacts, InjectedVariable } from '../../metadata/body-facts.js'
import type { Scope } from '../source/scope.js'
import { unwrap } from '../source/syntax.js'
import { FactReader } from './body-facts.js'
import { type Declarator, InjectedVariables } from './injected-variables.js'
import type { Found } from './survey.js'
import type { Tracer } from './tracer.js'
import { spellingOf } from './uses.js'

/** Finds the functions of one file's tests and hooks, and reads each function's `BodyFacts` for the guards. */
export class TestSources {
  readonly #variables: InjectedVariables
  /** The function of each test that has been read, whether the harness's `it` or the runner's declares it. */
  readonly #tests = new Set<Node>()

  /** `calls` has every call in the file. */
  constructor(
    private readonly tracer: Tracer,
    calls: readonly Found<CallExpression>[],
  ) {
    this.#variables = new InjectedVariables(tracer, calls)
  }

  /** `callback` is an argument of `it` or of a hook. Undefined if it cannot be followed to a function. */
  factsOf(callback: Node, scope: Scope, role: 'test' | 'hook'): BodyFacts | undefined {
    const traced = this.tracer.trace(callback, scope)
    if (traced.is !== 'function') return undefined
    if (role === 'test') this.#tests.add(traced.node)
    return new FactReader(traced.scope.file, this.#variables.has, traced.node).body(traced.node)
  }

  /**
   * For a plain test, which is a call of the runner's own `it`: the arguments that may be the test's function, with
   * their facts. It gives none in a file that does not use `h.inject`.
   */
  ofPlainTest({ node: call, scope }: Found<CallExpression>): { node: Node; facts: BodyFacts }[] {
    if (!this.#variables.isUsed) return []
    const chain = spellingOf(call.callee)
    // `it.extend('name', fixture)` declares no test.
    if (chain.at(-1) === 'extend') return []
    const isConcurrent = chain.includes('concurrent') || undefined
    return call.arguments.slice(1).flatMap(node => {
      const facts = this.factsOf(node, scope, 'test') ?? this.#factsOfWrapped(node, scope)
      return facts ? { node, facts: { ...facts, isConcurrent } } : []
    })
  }

  /** A call may give the test's function, as in `it('name', withClock(() => …))`. The whole call is then read. */
  #factsOfWrapped(argument: Node, { file }: Scope): BodyFacts | undefined {
    if (unwrap(argument).type !== 'CallExpression') return undefined
    this.#tests.add(argument)
    return new FactReader(file, this.#variables.has).body(argument)
  }

  /**
   * Call this after all the tests have been read: it needs their functions to tell which mentions are inside a test.
   */
  variableOf(declarator: Declarator): InjectedVariable {
    return this.#variables.describe(declarator, this.#tests)
  }
}
