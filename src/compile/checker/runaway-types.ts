/**
 * TypeScript follows a recursive conditional type a thousand steps before it gives up. If the argument doubles at each
 * step, as in `type Grow<T> = T extends Done ? T : Grow<[T, T]>`, the checker never gets that far and never answers.
 */
import type { Node } from 'oxc-parser'
import { childrenOf } from '../source/children.js'
import { SourceFile } from '../source/source-file.js'
import { annotationOf, pathOf, unwrap } from '../source/syntax.js'

const MAY_RECUR = /\btype\s+([\w$]+)\s*<[\s\S]{0,1000}?[?:]\s*\1\s*</

/**
 * A file's text with each such recursive step, `Grow<[T, T]>`, replaced by `$_`, a name that nothing declares. The name
 * is padded with spaces, so that all positions stay as they are.
 */
export function withoutRunawayTypes(path: string, text: string): string {
  if (!MAY_RECUR.test(text)) return text
  let safe = text
  const nodes: Node[] = [new SourceFile(path, path, text).program]
  for (const node of nodes) {
    for (const child of childrenOf(node)) nodes.push(child)
    for (const { start, end } of runawayStepsOf(node)) {
      safe = `${safe.slice(0, start)}$_${text.slice(start + 2, end).replace(/[^\r\n]/g, ' ')}${safe.slice(end)}`
    }
  }
  return safe
}

function runawayStepsOf(alias: Node): Node[] {
  const body = alias.type === 'TSTypeAliasDeclaration' ? unwrap(alias.typeAnnotation) : undefined
  if (alias.type !== 'TSTypeAliasDeclaration' || body?.type !== 'TSConditionalType') return []
  const parameters = alias.typeParameters?.params.map(({ name }) => name.name) ?? []
  return branchesOf(body).filter(branch => {
    const args = nameOf(branch) === alias.id.name ? partsOf(branch) : []
    return args.some(
      (argument, index) => partsOf(argument).filter(part => nameOf(part) === parameters[index]).length > 1,
    )
  })
}

function branchesOf(written: Node): Node[] {
  const node = unwrap(written)
  return node.type === 'TSConditionalType' ? [node.trueType, node.falseType].flatMap(branchesOf) : [node]
}

/** The types directly inside a tuple, an object type or a generic: `A` and `B` for `[A, B]` or `Pair<A, B>`. */
function partsOf(node: Node): readonly Node[] {
  if (node.type === 'TSTupleType') return node.elementTypes
  if (node.type === 'TSTypeLiteral') return node.members.flatMap(member => annotationOf(member) ?? [])
  return (node.type === 'TSTypeReference' && node.typeArguments?.params) || []
}

function nameOf(node: Node): string | undefined {
  return node.type === 'TSTypeReference' ? pathOf(node.typeName)?.join('.') : undefined
}
