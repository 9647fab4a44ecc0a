/** JSON and YAML. Nested names are joined by dots, and every value is kept as the text that was written. */
import type { Node as JsonNode, ParseError } from 'jsonc-parser'
import { type Format, type Line, lineFinder } from './format.js'
import { jsonc, yaml } from './parsers.cjs'

/** A parser's node, one step deep. */
type View<N> =
  | { readonly text: string | null }
  | { readonly items: readonly N[] }
  | { readonly members: readonly { name: string; value: N; line: number }[] }

const DEEPEST = 64
/** Aliases can make a small YAML file stand for a huge one. */
const MOST_VALUES = 1_000_000

function flatten<N>(root: N, view: (node: N) => View<N>, refuse: Parameters<Format>[1]): Line[] {
  const lines: Line[] = []
  let visits = 0
  const visit = (node: N, path: readonly string[], line: number): void => {
    const name = path.join('.')
    const seen = view(node)
    visits += 'items' in seen ? seen.items.length + 1 : 1
    if (path.length > DEEPEST || visits > MOST_VALUES)
      refuse(`"${path[0]}" is nested too deep or expands to too much`, line)
    if ('members' in seen) {
      const names = new Set<string>()
      for (const member of seen.members) {
        // Two groups of one name would merge in silence; as two empty values, they are refused like any repeat.
        if (names.has(member.name)) {
          const repeat = { name: [...path, member.name].join('.'), value: null }
          lines.push(
            { ...repeat, line: seen.members.find(each => each.name === member.name)?.line ?? line },
            { ...repeat, line: member.line },
          )
        } else visit(member.value, [...path, member.name], member.line)
        names.add(member.name)
      }
    } else if (path.length === 0) {
      if (!('text' in seen) || seen.text !== null)
        refuse('it must hold names and values, not a list or a single value', line)
    } else if ('text' in seen) {
      lines.push({ name, value: seen.text, line })
    } else {
      const texts = seen.items.map(view).map(item => ('text' in item ? item.text : null))
      if (texts.every(text => text !== null)) lines.push({ name, value: texts, line })
      else for (const [index, item] of seen.items.entries()) visit(item, [...path, String(index)], line)
    }
  }
  visit(root, [], 1)
  return lines
}

/** Comments and trailing commas are allowed. */
export const readJson: Format = (text, refuse) => {
  const { parseTree, printParseErrorCode } = jsonc()
  const lineAt = lineFinder(text)
  const errors: ParseError[] = []
  const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  if (errors[0])
    refuse(
      printParseErrorCode(errors[0].error)
        .replace(/\B[A-Z]/g, ' $&')
        .toLowerCase(),
      lineAt(errors[0].offset),
    )

  const view = (node: JsonNode | undefined): View<JsonNode | undefined> => {
    if (!node || node.type === 'null') return { text: null }
    if (node.type === 'array') return { items: node.children ?? [] }
    if (node.type === 'string') return { text: node.value }
    if (node.type !== 'object') return { text: text.slice(node.offset, node.offset + node.length) }
    const pairs = node.children ?? []
    return {
      members: pairs.map(({ children = [], offset }) => ({
        name: children[0]?.value,
        value: children[1],
        line: lineAt(offset),
      })),
    }
  }
  return flatten(root, view, refuse)
}

export const readYaml: Format = (text, refuse) => {
  const { parseDocument, isAlias, isMap, isScalar, isSeq } = yaml()
  const lineAt = lineFinder(text)
  const document = parseDocument(text, {
    schema: 'failsafe',
    customTags: ['null'],
    uniqueKeys: false,
    prettyErrors: false,
  })
  const [error] = document.errors
  if (error) refuse(error.code === 'MULTIPLE_DOCS' ? 'it holds several documents' : error.message, lineAt(error.pos[0]))

  const anchored = new Map<unknown, unknown>()
  const view = (given: unknown, merges = 0): View<unknown> => {
    if (isAlias(given) && !anchored.has(given)) anchored.set(given, given.resolve(document))
    const node = isAlias(given)
      ? (anchored.get(given) ?? refuse(`no anchor is named ${given.source}`, lineAt(given.range?.[0] ?? 0)))
      : given
    if (isSeq(node)) return { items: node.items }
    if (!isMap(node)) return { text: isScalar(node) && node.value !== null ? String(node.value) : null }
    const members = node.items.map(({ key, value }) => {
      const line = lineAt((isScalar(key) ? key.range : node.range)?.[0] ?? 0)
      return {
        name: isScalar(key) ? String(key.source ?? key.value) : refuse('a name must be plain text', line),
        value,
        line,
      }
    })
    const own = members.filter(({ name }) => name !== '<<')
    for (const { value, line } of members.filter(({ name }) => name === '<<')) {
      if (merges > 8) refuse('its merges are nested too deep', line)
      for (const source of isSeq(value) ? value.items : [value]) {
        const merged = view(source, merges + 1)
        const taken = new Set(own.map(({ name }) => name))
        own.push(
          ...('members' in merged ? merged.members : refuse('<< needs a mapping', line)).filter(
            ({ name }) => !taken.has(name),
          ),
        )
      }
    }
    return { members: own }
  }
  return flatten<unknown>(document.contents, node => view(node), refuse)
}
