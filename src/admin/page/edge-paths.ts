import type { Box, Point } from './geometry.js'

export const ARROW_LENGTH = 8

/**
 * Gives the SVG path of an edge, from the points that the layout has kept free for it. It runs level through each column
 * of boxes and bends only between columns, so that it never passes behind a box and seems to come from that.
 */
export function edgePaths(boxes: readonly Box[]): (from: Box, to: Box, points: readonly Point[]) => string {
  const halfWidths = new Map<number, number>()
  for (const { x, width } of boxes) halfWidths.set(x, Math.max(width / 2, halfWidths.get(x) ?? 0))

  return (from, to, points) => {
    if (from === to) return `M${from.x - 12} ${from.y - from.height / 2}c0 -16 24 -16 24 0`
    // An edge that closes a cycle runs backwards.
    const way = Math.sign(to.x - from.x)
    let path = `M${from.x + (way * from.width) / 2} ${from.y}`
    let last: Point = from
    for (const next of [...points.slice(1, -1).filter(({ x }) => halfWidths.has(x)), to]) {
      const exit = last.x + way * (halfWidths.get(last.x) ?? 0)
      const entry = next.x - way * ((halfWidths.get(next.x) ?? 0) + ARROW_LENGTH)
      const middle = (exit + entry) / 2
      path += `H${exit}C${middle} ${last.y} ${middle} ${next.y} ${entry} ${next.y}`
      last = next
    }
    return `${path}H${to.x - (way * to.width) / 2}`
  }
}
