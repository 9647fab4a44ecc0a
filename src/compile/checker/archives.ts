import type { FileSystemCallbacks } from 'typescript-7/fs'
import { existsSync } from '../source/disk.js'
import { textOf } from '../source/paths.js'
import { serverFS } from './typescript.js'

/**
 * Lets the checker read packages through this process under Yarn Plug'n'Play, which keeps them in archives that the
 * checker cannot open. Undefined in any other project, where the checker reads the disk itself.
 */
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
