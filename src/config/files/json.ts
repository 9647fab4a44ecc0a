import type { Node, ParseError } from 'jsonc-parser'
import { type Format, lineFinder } from './format.js'
import { jsonc } from './parsers.cjs'
import { flatten, NOTHING, type Tree } from './tree.js'

/** Comments and trailing commas are allowed. */
export const readJson: Format = (text, refuse) => {
  const { parseTree, printParseErrorCode } = jsonc()
  const lineAt = lineFinder(text)
  const errors: ParseError[] = []
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  const [first] = errors
  if (first) {
    const words = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&')
    refuse(words.toLowerCase(), lineAt(first.offset))
  }

  const treeOf = (node: Node | undefined): Tree => {
    if (!node || node.type === 'null') return NOTHING
    if (node.type === 'array') return { items: (node.children ?? []).map(treeOf) }
    if (node.type === 'string') return { text: node.value }
    if (node.type !== 'object') return { text: text.slice(node.offset, node.offset + node.length) }
    const members = (node.children ?? []).map(({ children: [key, value] = [], offset }) => ({
      name: key?.value,
      value: treeOf(value),
      line: lineAt(offset),
    }))
    return { members }
  }
  return flatten(treeOf(root), refuse)
}
