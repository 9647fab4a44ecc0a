import type { Document, Node, Scalar, YAMLMap } from 'yaml'
import { decodeAs } from './decode.js'
import { type Format, lineFinder, type Refuse } from './format.js'
import { yaml } from './parsers.cjs'
import { flatten, type Member, MOST_VALUES, NOTHING, type Tree } from './tree.js'

/** The tags that lose nothing when a value is kept as text. */
const KNOWN_TAG = /^!$|^tag:yaml\.org,2002:(str|int|float|bool|null|timestamp|binary|merge|map|seq)$/

/** A line that looks like an indented name or a list's item, but is plain text to YAML. */
const NO_BREAK_SPACE_AS_SYNTAX = /(?<=^ *)(?:-?\u00a0|[^\s:]*(?::\u00a0|\u00a0:))/my

export const readYaml: Format = (text, refuse) => {
  const lineAt = lineFinder(text)
  const document = yaml().parseDocument(text, {
    schema: 'failsafe',
    customTags: ['null', 'binary'],
    resolveKnownTags: false,
    merge: true,
    // The parser's own check takes quadratic time, and names only one of the two lines.
    uniqueKeys: false,
    prettyErrors: false,
  })
  const [error] = document.errors
  if (error) refuse(error.code === 'MULTIPLE_DOCS' ? 'it holds several documents' : error.message, lineAt(error.pos[0]))
  return flatten(new YamlReader(document, text, lineAt, refuse).read(document.contents).tree, refuse)
}

interface Read {
  /** The parser's node. For an alias, this is the node that the alias refers to. */
  readonly node: unknown
  readonly tree: Tree
  /** How many values the node stands for, with its aliases written out. */
  readonly size: number
}

/**
 * Turns a YAML document into a `Tree`, reading each node once. Merge keys (`<<`) are left to the yaml package, but
 * aliases are followed here. The package searches the whole document for each alias, and its limit on aliases refuses
 * 101 harmless uses of one anchor while it lets empty mappings multiply without bound.
 */
class YamlReader {
  readonly #yaml = yaml()
  /** `read` is missing until the anchor's node has ended. */
  readonly #anchors = new Map<string, { read?: Read }>()
  #mergedValues = 0

  constructor(
    private readonly document: Document,
    private readonly text: string,
    private readonly lineAt: (offset: number) => number,
    private readonly refuse: Refuse,
  ) {}

  read(node: unknown): Read {
    const { isAlias, isMap, isNode, isSeq } = this.#yaml
    if (!isNode(node)) return { node, tree: NOTHING, size: 1 }
    if (isAlias(node)) {
      const { read } = this.#anchors.get(node.source) ?? this.#refuse(`no anchor is named ${node.source}`, node)
      return read ?? this.#refuse(`it is nested too deep: *${node.source} contains itself`, node)
    }
    if (node.tag && !KNOWN_TAG.test(node.tag)) {
      const tag = this.document.directives?.tagString(node.tag)
      this.#refuse(`the tag ${tag} is not supported; if it is part of the value, put the value in quotes`, node)
    }

    const anchor: { read?: Read } = {}
    if (node.anchor) this.#anchors.set(node.anchor, anchor)
    if (isMap(node)) anchor.read = this.#readMap(node)
    else if (isSeq(node)) {
      const items = node.items.map(item => this.read(item))
      node.items = items.map(item => item.node)
      const size = items.reduce((sum, item) => sum + item.size, 1)
      anchor.read = { node, tree: { items: items.map(item => item.tree) }, size: this.#limited(size, node) }
    } else anchor.read = { node, tree: { text: this.#textOf(node) }, size: 1 }
    return anchor.read
  }

  #readMap(map: YAMLMap): Read {
    const names = new Set<string>()
    let size = 1
    for (const pair of map.items) {
      const key = this.read(pair.key).node
      if (!this.#yaml.isScalar(key)) return this.#refuse('a name must be plain text', map)
      const value = this.read(pair.value)
      size += value.size
      if (typeof key.value === 'symbol') {
        this.#mergedValues = this.#limited(this.#mergedValues + value.size, key)
        // Merging copies each name once more.
        for (const source of 'items' in value.tree ? value.tree.items : [value.tree])
          size += 'members' in source ? source.members.length : this.#refuse('<< needs a mapping', key)
        Object.assign(pair, { key, value: value.node })
        continue
      }
      // `toJS` below does the merging, and passes through any value that is not a YAML node. So each value is replaced
      // by a `Member`, which keeps its line number. A repeated name gets a unique key, so that it survives the merge
      // and is refused later.
      const member: Member = { name: key.source ?? '', value: value.tree, line: this.#lineOf(pair.key as Node) }
      Object.assign(pair, { key: names.has(member.name) ? member : `name ${member.name}`, value: member })
      names.add(member.name)
    }
    this.#limited(size, map)
    const members: Map<unknown, Member> = map.toJS(this.document, { mapAsMap: true })
    return { node: map, tree: { members: [...members.values()] }, size }
  }

  #textOf(scalar: Scalar): string | null {
    const { value, source = '' } = scalar
    if (scalar.type === 'PLAIN' && source.includes('\u00a0')) {
      NO_BREAK_SPACE_AS_SYNTAX.lastIndex = scalar.range?.[0] ?? 0
      if (NO_BREAK_SPACE_AS_SYNTAX.test(this.text)) this.#refuse('a no-break space stands in place of a space', scalar)
    }
    if (!ArrayBuffer.isView(value)) return value === null ? null : source
    return decodeAs('utf-8', value as Uint8Array) ?? this.#refuse('this !!binary value is not text', scalar)
  }

  #limited(size: number, node: Node): number {
    return size <= MOST_VALUES ? size : this.#refuse('it expands to too much', node)
  }

  #lineOf(node: Node): number {
    return this.lineAt(node.range?.[0] ?? 0)
  }

  #refuse(problem: string, node: Node): never {
    return this.refuse(problem, this.#lineOf(node))
  }
}
