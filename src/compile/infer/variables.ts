/** What a name holds, by its declaration. Assignments and checks elsewhere are not followed. */

import type { Target } from '../link/linker.js'
import type { Binding, Scope } from '../source/scope.js'
import { annotationOf, isClass, isFunction } from '../source/syntax.js'
import type { Calls } from './calls.js'
import { type Evaluating, topFrame } from './context.js'
import type { Members } from './members.js'
import {
  alternativesOf,
  type Context,
  type Frame,
  isPrimitive,
  narrowable,
  primitiveValue,
  UNKNOWN_VALUE,
  union,
  type Value,
  widened,
} from './values.js'

export class Variables {
  readonly #top = topFrame()

  constructor(
    private readonly evaluator: Evaluating,
    private readonly calls: Calls,
    private readonly members: Members,
  ) {}

  /** The value of what a name resolved to, as it is read in `frame`. */
  read(target: Target, frame = this.#top): Value {
    if (target.kind !== 'binding') return UNKNOWN_VALUE
    const { binding, rest } = target
    const owner = this.#frameOf(binding, frame)
    if (!owner.variables.has(binding)) {
      owner.variables.set(binding, UNKNOWN_VALUE)
      owner.variables.set(binding, asUsed(this.#declared(binding, { scope: binding.scope, frame: owner }), binding))
    }
    return this.#descend(owner.variables.get(binding) ?? UNKNOWN_VALUE, rest)
  }

  #descend(start: Value, path: readonly string[]): Value {
    return path.reduce((holder, name) => narrowable(this.members.of(holder, name)), narrowable(start))
  }

  #frameOf({ scope }: Binding, from: Frame): Frame {
    for (let frame: Frame | undefined = from; frame; frame = frame.parent) {
      if (frame.scope && isWithin(scope, frame.scope)) return frame
    }
    return this.#top
  }

  #declared({ value }: Binding, context: Context): Value {
    const { node, written, overloads, path = [], isReassignable } = value ?? {}
    if (overloads?.length) return this.calls.functionOf(overloads, context)
    if (!written) return node ? widened(this.evaluator.evaluate(node, context)) : UNKNOWN_VALUE
    const annotation = annotationOf(written)
    if (annotation) {
      const declared = this.evaluator.annotated(annotation, context)
      const isOptional = 'optional' in written && written.optional
      return this.#descend(isOptional ? union([declared, primitiveValue('undefined')]) : declared, path)
    }
    if (written.type !== 'VariableDeclarator' || !written.init) return UNKNOWN_VALUE
    const initial = this.#descend(this.evaluator.evaluate(written.init, context), path)
    if (!isReassignable || isFunction(node) || isClass(node)) return initial
    // `let found = null` takes the type of what is assigned later.
    const isEmpty = alternativesOf(initial).every(each => isPrimitive(each, 'null', 'undefined'))
    return isEmpty ? UNKNOWN_VALUE : widened(initial)
  }
}

function isWithin(inner: Scope | undefined, outer: Scope): boolean {
  return inner !== undefined && (inner === outer || isWithin(inner.parent, outer))
}

/** Gives up where the text around a variable suggests that it has more members than it was declared with. */
function asUsed(value: Value, { name, scope, namespace }: Binding): Value {
  const { node } = scope.owner
  const word = `(?<![\\w$.])${name.replaceAll('$', '\\$')}`
  const isWritten = (pattern: string) => new RegExp(pattern).test(scope.file.text.slice(node?.start, node?.end))
  if (value.is === 'function') {
    const hasProperties = !!namespace || (!scope.file.isDeclaration && isWritten(`${word}\\.[\\w$]+\\s*=[^=]`))
    return hasProperties ? { ...value, hasProperties } : value
  }
  if (!node || (value.is !== 'type' && value.is !== 'nullable')) return value
  const checks = [`${word}\\s+instanceof\\b`, `\\bin\\s+${word}\\b`, `\\b(?:is|has|assert)\\w*\\(\\s*${word}\\s*[,)]`]
  return isWritten(checks.join('|')) ? UNKNOWN_VALUE : value
}
