import type { FileSystemCallbacks } from 'typescript-7/fs'
import { existsSync } from '../source/disk.js'
import { textOf } from '../source/paths.js'
import { serverFS } from './typescript.js'

/** Yarn Plug'n'Play keeps packages in archives, which only this process can read. Elsewhere the checker reads for itself. */
export function archiveFileSystem(): FileSystemCallbacks | undefined {
  if (!process.versions.pnp) return undefined
  const useOS: typeof serverFS.useOS = serverFS.useOS
  const inArchive =
    <T>(answer: (path: string) => T) =>
    (path: string): T | typeof useOS =>
      /\.zip\/|\/__virtual__\//.test(path) ? answer(path) : useOS
  return {
    readFile: inArchive(textOf),
    fileExists: inArchive(existsSync),
    directoryExists: inArchive(existsSync),
    realpath: serverFS.identity,
    getAccessibleEntries: useOS,
    stat: useOS,
    writeFile: useOS,
    removeFile: useOS,
  }
}
