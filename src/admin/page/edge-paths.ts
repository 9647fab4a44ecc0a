import type { Box, Point } from './geometry.js'

export const ARROW_LENGTH = 8

/**
 * Gives the SVG path of an edge, from the points that the layout has kept free for it. The edge runs straight through
 * each column of boxes and bends only between columns, so it never passes behind a box and seems to come from that box.
 * With `isDownwards`, x and y change places in the result, which turns the columns into rows.
 */
export function edgePaths(
  boxes: readonly Box[],
  isDownwards: boolean,
): (from: Box, to: Box, points: readonly Point[]) => string {
  const halfWidths = new Map<number, number>()
  for (const { x, width } of boxes) halfWidths.set(x, Math.max(width / 2, halfWidths.get(x) ?? 0))
  const point = (x: number, y: number) => (isDownwards ? `${y} ${x}` : `${x} ${y}`)
  const straightTo = (x: number) => `${isDownwards ? 'V' : 'H'}${x}`

  return (from, to, points) => {
    if (from === to) {
      return `M${point(from.x - 12, from.y - from.height / 2)}c${point(0, -16)} ${point(24, -16)} ${point(24, 0)}`
    }
    // An edge that closes a cycle runs backwards.
    const way = Math.sign(to.x - from.x)
    let path = `M${point(from.x + (way * from.width) / 2, from.y)}`
    let last: Point = from
    for (const next of [...points.slice(1, -1).filter(({ x }) => halfWidths.has(x)), to]) {
      const exit = last.x + way * (halfWidths.get(last.x) ?? 0)
      const entry = next.x - way * ((halfWidths.get(next.x) ?? 0) + ARROW_LENGTH)
      const middle = (exit + entry) / 2
      path += `${straightTo(exit)}C${point(middle, last.y)} ${point(middle, next.y)} ${point(entry, next.y)}`
      last = next
    }
    return path + straightTo(to.x - (way * to.width) / 2)
  }
}
