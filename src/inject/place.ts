import type { CallMetadata } from './metadata/model.js'

/** File and line, worked out only when printed. */
export type Place = () => string | undefined

/** Where `callee` was called: from the compile step if it saw the call, else from the stack. */
export function placeOfCall(callee: (...args: never[]) => unknown, call?: CallMetadata): Place {
  if (call) return () => call.at
  const trace: { stack?: string } = {}
  const limit = Error.stackTraceLimit
  Error.stackTraceLimit = 1
  Error.captureStackTrace?.(trace, callee)
  Error.stackTraceLimit = limit
  return () => {
    const frame = /^\s*at (?:.*? \()?(.+:\d+):\d+\)?$/m.exec(trace.stack ?? '')?.[1]
    return frame && fromProjectRoot(frame)
  }
}

function fromProjectRoot(location: string): string {
  const path = location.startsWith('file://') ? decodeURI(location.slice('file://'.length)) : location
  const root = `${globalThis.process?.cwd?.()}/`
  return path.startsWith(root) ? path.slice(root.length) : path
}
