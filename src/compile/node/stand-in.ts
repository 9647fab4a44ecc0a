/**
 * A loader of CommonJS cannot be handed a source: tsx reads the file for itself, and ts-node lets Node read it. So for as
 * long as a loader works on a file, reading that one file through `node:fs` gives the compile step's code.
 */
import fs from 'node:fs'
import { syncBuiltinESMExports } from 'node:module'
import { fileURLToPath } from 'node:url'

type Read = (path: unknown, options?: unknown) => unknown

const codes = new Map<string, string>()
let unpatch: (() => void) | undefined

export function isStoodIn(file: string): boolean {
  return codes.has(file)
}

/**
 * Gives the function that ends the stand-in, which may be called more than once. `reachesImports` is for a loader that is
 * an ES module, and has imported the functions of `node:fs` by name.
 */
export function standIn(file: string, code: string, { reachesImports = false } = {}): () => void {
  codes.set(file, code)
  unpatch ??= patch()
  if (reachesImports) syncBuiltinESMExports()
  return () => {
    if (!codes.delete(file) || codes.size > 0) return
    unpatch?.()
    unpatch = undefined
    if (reachesImports) syncBuiltinESMExports()
  }
}

function patch(): () => void {
  const { readFileSync } = fs
  const { readFile } = fs.promises
  const install = (sync: unknown, promised: unknown) => {
    Object.assign(fs, { readFileSync: sync })
    Object.assign(fs.promises, { readFile: promised })
  }
  const standInSync: Read = (path, options) => contentOf(path, options) ?? (readFileSync as Read)(path, options)
  const standInPromised: Read = async (path, options) => contentOf(path, options) ?? (readFile as Read)(path, options)
  install(standInSync, standInPromised)
  return () => install(readFileSync, readFile)
}

function contentOf(path: unknown, options: unknown): string | Buffer | undefined {
  const code = codes.get(path instanceof URL && path.protocol === 'file:' ? fileURLToPath(path) : String(path))
  const isText = typeof options === 'string' || Object(options).encoding
  return code === undefined || isText ? code : Buffer.from(code)
}
