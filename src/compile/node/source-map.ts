/**
 * The source map that Node reads for stack traces. Coverage tools read it too, and would count each function that the
 * compile step adds as code that was never run. They leave out a function that the map leads nowhere from.
 */
import remapping from '@jridgewell/remapping'
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec'
import type { Compiled } from '../compiler.js'

type Line = SourceMapSegment[]

/** Added code leads to a source of this name while the maps are joined, as joining drops segments that lead nowhere. */
const ADDED = 'added'

export interface Stages {
  readonly url: string
  readonly source: string
  readonly compiled: Compiled
  /** What the loader made of the compiled code. Node's type stripping moves nothing, and so has no map. */
  readonly output: { readonly code: string; readonly map: string | undefined }
}

export function mapToSource({ url, source, compiled, output }: Stages): string {
  const sourceLines = source.split('\n')
  const own = decode(compiled.map.mappings)
  const mappings = compiled.code
    .split('\n')
    .map((text, line) => withAdditions(own[line] ?? [], text, sourceLines[line] ?? ''))
  const step = { version: 3 as const, sources: [url, ADDED], names: [], mappings }
  const whole = output.map ? remapping([output.map, step], () => null, { decodedMappings: true }) : step

  const added = whole.sources.indexOf(ADDED)
  const lengths = output.code.split('\n').map(text => text.length)
  const lines = (whole.mappings as Line[]).map((line, index) => leadingNowhere(line, added, lengths[index] ?? 0))
  // The file ends in added code. Node's coverage would drop the range of the whole file if its end led nowhere.
  const last = lines.findLast(line => line.length > 0) ?? []
  const end = source.trimEnd().split('\n')
  if (last.at(-1)?.length === 1)
    last.push([(last.at(-1)?.[0] ?? 0) + 1, 0, end.length - 1, (end.at(-1) ?? '').length - 1])
  return JSON.stringify({
    version: 3,
    sources: [url],
    sourcesContent: [source],
    names: whole.names,
    mappings: encode(lines),
  })
}

/**
 * Adds a segment to one line of a source map for each piece of code that the compile step inserted. The map has none
 * for those, but each shows as a jump between a segment's source column and its output column.
 */
function withAdditions(segments: Line, text: string, sourceText: string): Line {
  const line: Line = []
  let shift = 0
  for (const segment of segments) {
    const [column, , , sourceColumn = 0] = segment
    if (column - sourceColumn > shift) line.push([sourceColumn + shift, 1, 0, 0])
    shift = column - sourceColumn
    line.push(segment)
  }
  if (text.length > sourceText.length + shift) line.push([sourceText.length + shift, 1, 0, 0])
  return line
}

/**
 * Gives each addition a segment with no source at both ends, as c8 takes the next segment if the one before has no source.
 * After the user's code it starts a column late, as Node 20 looks for the end of a function a column too far.
 */
function leadingNowhere(line: Line, added: number, length: number): Line {
  return line.flatMap((segment, index): Line => {
    if (segment.length === 1) return [segment]
    if (segment[1] !== added) return [segment.with(1, 0) as SourceMapSegment]
    const start = segment[0] + Math.min(index, 1)
    const end = (line[index + 1]?.[0] ?? length - 1) - 1
    return start < end ? [[start], [end]] : []
  })
}
