import type { CallExpression, Node } from 'oxc-parser'
import { remembered } from '../../metadata/remembered.js'
import type { Binding } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { pathOf } from '../source/syntax.js'
import { type Found, survey } from './survey.js'
import { isWithin } from './uses.js'

/** One place where running code names a variable. Its node is the name, or a path such as `gateway.charge`. */
export interface Mention extends Found<Node> {
  readonly binding: Binding
}

const indexes = new WeakMap<SourceFile, Mentions>()

/** An index of a file's mentions of variables, its calls and its literals, by variable and by position in the file. */
export class Mentions {
  readonly #byBinding = new Map<Binding, Mention[]>()
  readonly #mentions: Mention[] = []
  readonly #calls: Found<CallExpression>[]
  readonly #texts: Found<Node>[]

  static in(file: SourceFile): Mentions {
    return remembered(indexes, file, () => new Mentions(file))
  }

  private constructor(file: SourceFile) {
    const { paths, calls, texts } = survey(file)
    for (const found of inSourceOrder(paths)) {
      const binding = found.scope.lookup(pathOf(found.node)?.[0] ?? '', 'value')
      if (!binding || isDeclaration(found.node, binding)) continue
      const mention = { ...found, binding }
      this.#mentions.push(mention)
      remembered(this.#byBinding, binding, (): Mention[] => []).push(mention)
    }
    this.#calls = inSourceOrder(calls)
    this.#texts = inSourceOrder(texts)
  }

  of(binding: Binding): readonly Mention[] {
    return this.#byBinding.get(binding) ?? []
  }

  within(region: Node): Mention[] {
    return slice(this.#mentions, region)
  }

  callsWithin(region: Node): Found<CallExpression>[] {
    return slice(this.#calls, region)
  }

  /** Strings, the fixed parts of templates, and regular expressions. */
  textsWithin(region: Node): Found<Node>[] {
    return slice(this.#texts, region)
  }
}

function isDeclaration(node: Node, { value }: Binding): boolean {
  const pattern = value?.written?.type === 'VariableDeclarator' ? value.written.id : value?.written
  return !!pattern && isWithin(node, pattern)
}

function inSourceOrder<T extends Found<Node>>(found: readonly T[]): T[] {
  return found.toSorted((first, second) => first.node.start - second.node.start)
}

/**
 * The items that lie inside a region. It uses binary search, so that a file of a thousand tests is not scanned once for
 * each test.
 */
function slice<T extends Found<Node>>(sorted: readonly T[], region: Node): T[] {
  const firstFrom = (offset: number) => {
    let low = 0
    for (let high = sorted.length; low < high; ) {
      const middle = (low + high) >>> 1
      if ((sorted[middle] as T).node.start < offset) low = middle + 1
      else high = middle
    }
    return low
  }
  return sorted.slice(firstFrom(region.start), firstFrom(region.end))
}
