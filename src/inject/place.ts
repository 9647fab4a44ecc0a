import type { CallMetadata } from '../metadata/model.js'

/** Gives a file and line. It is a function because reading a stack trace is slow, and most places are never printed. */
export type Place = () => string | undefined

/** Where `callee` was called: from the compile step if it saw the call, else from the top `frames` of the stack. */
export function placeOfCall(callee: (...args: never[]) => unknown, call?: CallMetadata, frames = 1): Place {
  if (call) return () => call.at
  const trace: { stack?: string } = {}
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = frames
  Error.captureStackTrace?.(trace, callee)
  Error.stackTraceLimit = limit
  return () => {
    const all = [...(trace.stack ?? '').matchAll(/^\s*at (?:.*? \()?(.+:\d+):\d+\)?$/gm)].map(match => match[1])
    const frame = all.find(each => !each?.includes('node_modules')) ?? all[0]
    return frame && fromProjectRoot(frame)
  }
}

function fromProjectRoot(location: string): string {
  const path = location.startsWith('file://') ? decodeURI(location.slice('file://'.length)) : location
  const root = `${globalThis.process?.cwd?.()}/`
  return path.startsWith(root) ? path.slice(root.length) : path
}
