/** What JSON and YAML share. Nested names are joined by dots, and every value is kept as the text that was written. */
import type { Line, Refuse } from './format.js'

export type Tree =
  { readonly text: string | null } | { readonly items: readonly Tree[] } | { readonly members: readonly Member[] }

export interface Member {
  readonly name: string
  readonly value: Tree
  readonly line: number
}

export const NOTHING: Tree = { text: null }

export const MOST_VALUES = 1_000_000
const DEEPEST = 64
/**
 * A limit on all dotted names together. Each name repeats the names of its groups, so a small file can expand hugely.
 */
const MOST_NAME_CHARACTERS = 50_000_000

export function flatten(root: Tree, refuse: Refuse): Line[] {
  if ('text' in root && root.text === null) return []
  if (!('members' in root)) return refuse('it must hold names and values, not a list or a single value', 1)

  const lines: Line[] = []
  let values = 0
  let characters = 0
  const visit = (tree: Tree, name: string, line: number, depth: number): void => {
    values += 'items' in tree ? tree.items.length + 1 : 1
    characters += name.length
    if (depth > DEEPEST) refuse('it is nested too deep', line)
    if (values > MOST_VALUES || characters > MOST_NAME_CHARACTERS) refuse('it expands to too much', line)

    if ('text' in tree) {
      lines.push({ name, value: tree.text, line })
    } else if ('items' in tree) {
      const texts = tree.items.map(item => ('text' in item ? item.text : null))
      if (texts.every(text => text !== null)) lines.push({ name, value: texts, line })
      else for (const [index, item] of tree.items.entries()) visit(item, `${name}.${index}`, line, depth + 1)
    } else {
      const firstLines = new Map<string, number>()
      for (const member of tree.members) {
        const fullName = depth === 0 ? member.name : `${name}.${member.name}`
        const first = firstLines.get(member.name)
        // Two groups of one name would merge in silence. Listing the name twice, with no value, gets it refused as a
        // repeat.
        if (first !== undefined) visit(NOTHING, fullName, first, depth + 1)
        visit(first === undefined ? member.value : NOTHING, fullName, member.line, depth + 1)
        firstLines.set(member.name, first ?? member.line)
      }
    }
  }
  visit(root, '', 1, 0)
  return lines
}
