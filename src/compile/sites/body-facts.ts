/**
 * Reads what a test or hook does with its injected objects, such as dropping a call's result. The guards need these
 * facts, and only the syntax shows them. metadata/body-facts.ts describes each fact.
 */
import type { Node } from 'oxc-parser'
import { type BodyFacts, CONSTRUCTOR, type VariableFacts, type Written } from '../../metadata/body-facts.js'
import { remembered } from '../../metadata/remembered.js'
import type { Binding, Scope } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { isFunction, keyName, mentions, parametersOf } from '../source/syntax.js'
import { type Mention, Mentions } from './mentions.js'
import type { Found } from './survey.js'
import {
  acceptsAnyError,
  ancestorsOf,
  awaited,
  callBegunBy,
  chainOf,
  isAssertedOn,
  isDropped,
  isInspected,
  isWholeUse,
  isWithin,
  spellingOf,
} from './uses.js'

/** Matches a string or pattern with which a test expects the `unstubbed` error, as in `toThrow(/unstubbed/)`. */
const REFUSAL = /\bunstubbed\b|not stubbed/

/** Reads what one piece of a file does with the injected objects. */
export class FactReader {
  readonly #mentions: Mentions

  /**
   * `isFilledByInject` says whether `inject()` fills a variable. `callback` is the function whose parameters are
   * injected.
   */
  constructor(
    private readonly file: SourceFile,
    private readonly isFilledByInject: (binding: Binding) => boolean,
    private readonly callback?: Node,
  ) {
    this.#mentions = Mentions.in(file)
  }

  /** `region` is a test's or hook's function, or an expression that gives one. */
  body(region: Node): BodyFacts {
    const byVariable = new Map<Binding, Mention[]>()
    for (const mention of this.#mentions.within(region)) {
      if (this.#isInjected(mention.binding)) remembered(byVariable, mention.binding, (): Mention[] => []).push(mention)
    }
    const textOf = ({ node }: Found<Node>) => this.file.text.slice(node.start, node.end)
    const bare = this.#mentions.callsWithin(region).find(({ node }) => acceptsAnyError(node))?.node.callee
    return {
      variables: [...byVariable].map(([binding, found]) => this.variable(binding, found)),
      namesRefusal: this.#mentions.textsWithin(region).some(each => REFUSAL.test(textOf(each))) || undefined,
      bareThrow: bare && { text: spellingOf(bare).at(-1) ?? '', at: this.file.placeOf({ start: bare.end - 1 }) },
    }
  }

  /** What these mentions of one variable do with it. */
  variable(binding: Binding, found: readonly Mention[]): VariableFacts {
    const passed = found.filter(each => isWholeUse(each) && !isInspected(each))
    const dropped = new Set<string>()
    const asserted = new Map<string, Written>()
    for (const call of found.flatMap(each => callBegunBy(each) ?? [])) {
      const { steps } = chainOf(call.node.callee)
      const text = steps.map(step => `.${step}`).join('')
      if (steps.length === 1 && isDropped(call)) dropped.add(steps[0] as string)
      if (!asserted.has(text) && this.#isResultAssertedOn(call)) {
        asserted.set(text, { text, at: this.file.placeOf(call.node) })
      }
    }
    return {
      name: binding.name,
      parameter: this.#parameterOf(binding),
      isPassed: passed.length > 0 || undefined,
      givenTo: listOrNothing(new Set(passed.flatMap(each => this.#receiversOf(each, new Set())))),
      droppedCalls: listOrNothing(dropped),
      assertedCalls: listOrNothing(asserted.values()),
    }
  }

  #isInjected(binding: Binding): boolean {
    return this.#parameterOf(binding) !== undefined || this.isFilledByInject(binding)
  }

  #parameterOf({ name, scope, value }: Binding): VariableFacts['parameter'] {
    const { callback } = this
    // `value.node` rules out a function expression's own name, which is declared in the same scope as its parameters.
    if (!isFunction(callback) || scope.owner.node !== callback || !value || value.node) return undefined
    // A name in an array pattern or a rest element has no `written`, so its parameter is found by searching the text.
    const isOwn = (each: Node) => (value.written ? each === value.written : mentions(each, name, this.file.text))
    return [parametersOf(callback).findIndex(isOwn), ...value.path]
  }

  /**
   * Whether an assertion checks a call's result, either directly or through a variable:
   * `const allowed = offers.allows(5)`, and then `expect(allowed)`.
   */
  #isResultAssertedOn(call: Found<Node>): boolean {
    const holder = awaited(call).parent
    const isWhollyAssertedOn = (each: Mention) => isWholeUse(each) && isAssertedOn(each)
    return isAssertedOn(call) || (!!holder && this.#mentionsOfDeclared(holder).some(isWhollyAssertedOn))
  }

  /** If `found` declares a variable by its name, the mentions of that variable. */
  #mentionsOfDeclared({ node, scope }: Found<Node>): readonly Mention[] {
    const binding = node.type === 'VariableDeclarator' ? scope.lookup(keyName(node.id) ?? '', 'value') : undefined
    return binding ? this.#mentions.of(binding) : []
  }

  /**
   * The names of the injected variables whose code receives the mentioned object: `pages` for `request` in
   * `pages.show(request)`. The object may be inside another object, or go by way of a variable:
   * `const args = [request]`.
   */
  #receiversOf(mention: Mention, seen: Set<Node>): string[] {
    const receivers: string[] = []
    for (const outer of ancestorsOf(mention)) {
      const { node, scope } = outer
      if (node === this.callback || seen.has(node)) break
      if (node.type === 'NewExpression' || node.type === 'CallExpression') {
        if (isWithin(mention.node, node.callee)) continue
        receivers.push(...this.#originsOf(node.type === 'NewExpression' ? node : node.callee, scope, new Set()))
      } else if (node.type === 'VariableDeclarator' && node.init && !isFunction(node.init)) {
        seen.add(node)
        const onward = this.#mentionsOfDeclared(outer).filter(each => !isInspected(each))
        receivers.push(...onward.flatMap(each => this.#receiversOf(each, seen)))
      }
    }
    return receivers
  }

  /** The injected variables that a function comes from: `pages` for `handler`, after `const handler = pages.home()`. */
  #originsOf(expression: Node, scope: Scope, seen: Set<Binding>): string[] {
    const { root } = chainOf(expression)
    if (root.type === 'NewExpression') return [CONSTRUCTOR]
    const binding = root.type === 'Identifier' ? scope.lookup(root.name, 'value') : undefined
    if (!binding || seen.has(binding)) return []
    if (this.#isInjected(binding)) return [binding.name]
    seen.add(binding)
    const loop = binding.scope.owner.node
    const source = loop?.type === 'ForOfStatement' ? loop.right : binding.value?.node
    const initial = source ? this.#originsOf(source, binding.scope, seen) : []
    if (!binding.value?.isReassignable) return initial
    const assigned = this.#mentions.of(binding).flatMap(({ node, parent }) => {
      const isTarget = parent?.node.type === 'AssignmentExpression' && parent.node.left === node
      return isTarget ? this.#originsOf(parent.node.right, parent.scope, seen) : []
    })
    return [...initial, ...assigned]
  }
}

function listOrNothing<T>(items: Iterable<T>): T[] | undefined {
  const list = [...items]
  return list.length > 0 ? list : undefined
}
