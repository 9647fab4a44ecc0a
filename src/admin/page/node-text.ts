/** The lines of text in a node's box. */
import type { GraphNode } from '../data.js'
import { printCount, printTime } from './format.js'
import type { GraphIndex } from './graph-index.js'

const LONGEST_LINE = 24
const MOST_LINES = 3

export interface Line {
  readonly text: string
  readonly part: 'key' | 'qualifier' | 'caption'
}

/** `hiddenNeighbours` counts the nodes next to this one that are not drawn. */
export function linesOf(node: GraphNode, graph: GraphIndex, hiddenNeighbours: number): Line[] {
  const qualifier = graph.qualifierOf(node)
  return [
    ...wrapped(node.key).map(text => ({ text, part: 'key' }) as const),
    ...(qualifier ? wrapped(qualifier) : []).map(text => ({ text, part: 'qualifier' }) as const),
    { text: captionOf(node, graph, hiddenNeighbours), part: 'caption' },
  ]
}

/**
 * Breaks a text after a space, a `<` or a dot. A text that is still too long loses its middle, since keys often differ
 * at the end.
 */
function wrapped(text: string): string[] {
  const lines = ['']
  for (const word of text.replace(/\s+/g, ' ').match(/[^ <.]{1,34}[ <.]?|[ <.]/gu) ?? []) {
    const last = lines.at(-1) as string
    if (last === '' || last.length + word.trimEnd().length <= LONGEST_LINE) lines[lines.length - 1] += word
    else lines.push(word)
  }
  return lines.length > MOST_LINES ? [...lines.slice(0, MOST_LINES - 1), `…${lines.at(-1)}`] : lines
}

function captionOf(node: GraphNode, graph: GraphIndex, hiddenNeighbours: number): string {
  const { kind, buildMilliseconds = 0, isUnfinished } = node
  const madeUp = graph.madeUpBy(node).length
  return [
    kind,
    madeUp > 0 && `${madeUp} made up`,
    graph.isInError(node) && kind !== 'fault' && 'in the error',
    buildMilliseconds >= 1 && !graph.isSuspect(node) && printTime(buildMilliseconds),
    isUnfinished && 'unfinished',
    hiddenNeighbours > 0 && `+${printCount(hiddenNeighbours)} more`,
  ]
    .filter(Boolean)
    .join(' · ')
}
