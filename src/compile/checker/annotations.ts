/**
 * Finds the checker's nodes in oxc's tree of the same file. Keys are read from oxc's tree, because the checker forgets
 * the aliases that an annotation spells.
 */
import { resolve } from 'node:path'
import type { Node } from 'oxc-parser'
import { remembered } from '../../metadata/remembered.js'
import { childrenOf } from '../source/children.js'
import { scopeInside } from '../source/inner-scope.js'
import { type Scope, scopeOf } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { isClass, isFunction } from '../source/syntax.js'
import type { TypeReader } from '../types/type-reader.js'
import { nodeFrom } from './nodes.js'
import type { TsNode } from './typescript.js'

/** A node of the parser's tree, and the scope that it is in. */
export interface Located {
  readonly node: Node
  readonly scope: Scope
}

export class Annotations {
  readonly #paths = new WeakMap<TsNode, string>()
  readonly #isHandWritten = new WeakMap<TsNode, boolean>()
  readonly #children = new WeakMap<Node, Node[]>()

  constructor(readonly reader: TypeReader) {}

  pathOf(node: TsNode): string {
    const file = node.getSourceFile()
    return remembered(this.#paths, file, () => resolve(file.fileName))
  }

  isInProject(node: TsNode): boolean {
    return !this.reader.linker.snapshot.isInPackage(this.pathOf(node))
  }

  /**
   * Whether a node is in the project's own code, and not generated. Generated code, such as a database's client, is
   * treated like a package: it is as large, and its annotations are not read for keys.
   */
  isHandWritten(node: TsNode): boolean {
    return remembered(
      this.#isHandWritten,
      node.getSourceFile(),
      () => this.isInProject(node) && !this.fileOf(node)?.isGenerated,
    )
  }

  fileOf(node: TsNode): SourceFile | undefined {
    return this.reader.linker.snapshot.glanceAt(this.pathOf(node))
  }

  /**
   * Finds a node of the checker's tree in oxc's tree: the outermost node that ends at the same position and passes
   * `accepts`.
   */
  locate(wanted: TsNode, accepts: (node: Node) => boolean): Located | undefined {
    const file = this.fileOf(wanted)
    if (!file) return undefined
    let scope = scopeOf(file)
    for (let node: Node | undefined = file.program; node && node.end >= wanted.end; ) {
      if (node.end === wanted.end && accepts(node)) return { node, scope }
      const outer: Node = node
      scope = isFunction(outer) || isClass(outer) ? scopeInside(outer, scope) : scopeInside(outer, scope).generic(outer)
      const inner: Node[] = remembered(this.#children, outer, () => childrenOf(outer).sort((a, b) => a.start - b.start))
      node = nodeFrom(inner, wanted.end - 1, child => child.start)
    }
    return undefined
  }

  locateType(annotation: TsNode): Located | undefined {
    const start = annotation.getStart()
    return this.locate(
      annotation,
      node => node.start === start && /^TS.*(Type|Keyword|Reference|Query|Literal|Operator)$/.test(node.type),
    )
  }
}
