/** Graph algorithms. None uses recursion, because a chain of dependencies may be thousands deep. */

/** The groups of nodes that lie on a cycle together (Tarjan's algorithm). Edges that leave `nodes` are ignored. */
export function cyclesAmong<N>(nodes: ReadonlySet<N>, next: (node: N) => readonly N[]): N[][] {
  const marks = new Map<N, { order: number; lowest: number; isOpen: boolean }>()
  const open: N[] = []
  const cycles: N[][] = []
  const enter = (node: N) => {
    const mark = { order: marks.size, lowest: marks.size, isOpen: true }
    marks.set(node, mark)
    return { node, mark, start: open.push(node) - 1, ahead: next(node).filter(each => nodes.has(each)), visited: 0 }
  }
  for (const first of nodes) {
    const stack = marks.has(first) ? [] : [enter(first)]
    for (let top = stack.at(-1); top; top = stack.at(-1)) {
      const following = top.ahead[top.visited++]
      if (following !== undefined) {
        const seen = marks.get(following)
        if (!seen) stack.push(enter(following))
        else if (seen.isOpen) top.mark.lowest = Math.min(top.mark.lowest, seen.order)
        continue
      }
      stack.pop()
      const below = stack.at(-1)
      if (below) below.mark.lowest = Math.min(below.mark.lowest, top.mark.lowest)
      if (top.mark.lowest !== top.mark.order) continue
      const group = open.splice(top.start)
      for (const member of group) Object.assign(marks.get(member) ?? {}, { isOpen: false })
      if (group.length > 1 || top.ahead.includes(top.node)) cycles.push(group)
    }
  }
  return cycles
}

/** The nodes on the shortest cycle through `start`, in order. `start` is listed first, and not again at the end. */
export function shortestLoop<N>(start: N, next: (node: N) => readonly N[]): N[] {
  const cameFrom = new Map<N, N | undefined>([[start, undefined]])
  for (const [node] of cameFrom) {
    for (const following of next(node)) {
      if (following === start) {
        const loop: N[] = []
        for (let at: N | undefined = node; at !== undefined; at = cameFrom.get(at)) loop.push(at)
        return loop.reverse()
      }
      if (!cameFrom.has(following)) cameFrom.set(following, node)
    }
  }
  return [start]
}

/**
 * Spreads a fact backwards along edges. `take(node, from)` updates a node from a node that it points to, and says
 * whether that changed anything. It is called until nothing changes.
 */
export function propagate<N>(nodes: Iterable<N>, next: (node: N) => readonly N[], take: (node: N, from: N) => boolean) {
  const users = groupBy(nodes, next)
  const queue = [...users.keys()]
  for (const from of queue) {
    for (const node of users.get(from) ?? []) if (take(node, from)) queue.push(node)
  }
}

/** The nodes in `starts`, and every node that they lead to. */
export function reachable<N>(starts: Iterable<N>, next: (node: N) => Iterable<N>): Set<N> {
  const found = new Set(starts)
  for (const node of found) for (const following of next(node)) found.add(following)
  return found
}

/** Groups items by key. An item with several keys is in several groups. */
export function groupBy<T, K>(items: Iterable<T>, keysOf: (item: T) => Iterable<K>): Map<K, T[]> {
  const groups = new Map<K, T[]>()
  for (const item of items) {
    for (const key of keysOf(item)) if (!groups.get(key)?.push(item)) groups.set(key, [item])
  }
  return groups
}

/** Drops each item whose `kindOf` an earlier item has too. */
export function firstOfEach<T>(items: Iterable<T>, kindOf: (item: T) => unknown): T[] {
  return [...groupBy(items, item => [kindOf(item)]).values()].map(([first]) => first as T)
}
