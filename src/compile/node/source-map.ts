/** The source map that Node reads for stack traces, and that coverage tools read to leave out what injig added. */
import remapping from '@jridgewell/remapping'
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import type { Compiled } from '../compiler.js'

/** `loaderMap` leads from the loader's output to the compile step's. Node's type stripping has none, as it moves nothing. */
export function mapToSource(compiled: Compiled, source: string, url: string, loaderMap: string | undefined): string {
  const sourceLines = source.split('\n')
  const own = decode(compiled.map.mappings)
  const step = {
    version: 3 as const,
    sources: [url],
    sourcesContent: [source],
    names: [],
    mappings: compiled.code
      .split('\n')
      .map((line, index) => markAdditions(own[index] ?? [], line, sourceLines[index] ?? '')),
  }
  const whole = loaderMap ? remapping([loaderMap, step], () => null, { decodedMappings: true }) : step
  const mappings = whole.mappings as SourceMapSegment[][]
  // The file ends in added code. Node's coverage would drop the file's own range if its end led nowhere.
  const last = mappings.findLast(line => line.length > 0) ?? []
  const end = source.trimEnd().split('\n')
  last.push([(last.at(-1)?.[0] ?? 0) + 1, 0, end.length - 1, (end.at(-1) as string).length - 1])
  return JSON.stringify({ ...step, names: whole.names, mappings: encode(mappings) })
}

/**
 * Starts each addition to a line with a segment that leads nowhere. Otherwise an added function would count as part of the
 * code before it, and as not covered. An addition shows as a jump in how far the line's own text has been shifted.
 */
function markAdditions(segments: readonly SourceMapSegment[], line: string, sourceLine: string): SourceMapSegment[] {
  const marked: SourceMapSegment[] = []
  let shift = 0
  for (const segment of segments) {
    const [column, , , sourceColumn = 0] = segment
    if (column - sourceColumn > shift) marked.push([sourceColumn + shift])
    shift = column - sourceColumn
    marked.push(segment)
  }
  if (line.length > sourceLine.length + shift) marked.push([sourceLine.length + shift])
  return marked
}
