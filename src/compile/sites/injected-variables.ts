/** Finds the variable of each `const name = h.inject<T>()`, and what the file does with those variables. */
import type { CallExpression, Node, VariableDeclaration } from 'oxc-parser'
import type { InjectedVariable } from '../../metadata/body-facts.js'
import { remembered } from '../../metadata/remembered.js'
import type { Binding } from '../source/scope.js'
import { annotationOf } from '../source/syntax.js'
import { FactReader } from './body-facts.js'
import { Mentions } from './mentions.js'
import type { Found } from './survey.js'
import type { Tracer } from './tracer.js'
import { chainOf, isWholeUse, runsOutsideTests, wrapped } from './uses.js'

/** A variable whose initial value is a call of `inject`. */
export interface Declarator {
  readonly binding: Binding
  /** The statement, whose `const` has to become `let`. */
  readonly statement: VariableDeclaration
  readonly annotation: Node | undefined
  /**
   * Where the variable itself is read outside any test, as in `it.each([gateway])`. Outside tests the variable holds a
   * stand-in. The stand-in throws when a member is read, but cannot notice being copied or compared, so such reads have
   * to be found in the source.
   */
  readonly earlyReads: readonly Found<Node>[]
}

/** Undefined if the call is not the initial value of a variable with a plain name. */
export function declaratorOf(call: Found<CallExpression>): Declarator | undefined {
  const { node, parent } = wrapped(call)
  const statement = parent?.parent?.node
  if (parent?.node.type !== 'VariableDeclarator' || statement?.type !== 'VariableDeclaration') return undefined
  const { id, init } = parent.node
  const binding = id.type === 'Identifier' && init === node ? call.scope.lookup(id.name, 'value') : undefined
  if (!binding || statement.kind.includes('using')) return undefined
  const mentions = statement.kind === 'const' ? Mentions.in(call.scope.file).of(binding) : []
  const earlyReads = mentions.filter(each => isWholeUse(each) && runsOutsideTests(each, statement))
  return { binding, statement, annotation: annotationOf(parent.node), earlyReads }
}

/** Knows which of a file's variables `inject()` fills, including those that the file imports. */
export class InjectedVariables {
  readonly #bindings = new Map<Binding, boolean>()
  #isUsed: boolean | undefined

  constructor(
    private readonly tracer: Tracer,
    private readonly calls: readonly Found<CallExpression>[],
  ) {}

  /** Whether the file calls `inject()`, or calls a method of an imported variable that `inject()` fills. */
  get isUsed(): boolean {
    this.#isUsed ??= this.calls.some(({ node, scope }) => {
      const { root } = chainOf(node.callee)
      const isOnVariable = root.type === 'Identifier' && this.tracer.trace(root, scope).is === 'injected'
      return isOnVariable || this.tracer.callee(node, scope).is === 'inject'
    })
    return this.#isUsed
  }

  /**
   * Whether `inject()` fills a variable. `isUsed` is checked first, because following every import of every test file
   * would parse files that nothing else needs.
   */
  readonly has = (binding: Binding): boolean =>
    this.isUsed && remembered(this.#bindings, binding, () => this.tracer.isFilledByInject(binding))

  /** `tests` has the function of every test in the file. */
  describe({ binding }: Declarator, tests: ReadonlySet<Node>): InjectedVariable {
    const { name, scope } = binding
    const mentions = Mentions.in(scope.file).of(binding)
    const outside = mentions.filter(mention => !isInside(mention, tests))
    const isExported = [...scope.exports.values()].some(({ specifier, path }) => !specifier && path[0] === name)
    return {
      name,
      outsideTests: outside.length > 0 ? new FactReader(scope.file, this.has).variable(binding, outside) : undefined,
      isMentionedByTest: isExported || outside.length < mentions.length || undefined,
    }
  }
}

function isInside({ node, parent }: Found<Node>, functions: ReadonlySet<Node>): boolean {
  return functions.has(node) || (!!parent && isInside(parent, functions))
}
