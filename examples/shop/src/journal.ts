import { type FileHandle, open, readFile } from 'node:fs/promises'
import type { SalesHistory, SalesLog } from './ports.js'

/** Holds an open file, so somebody must close it. */
export class Journal implements SalesLog, SalesHistory {
  static async open(path: string): Promise<Journal> {
    return new Journal(path, await open(path, 'a'))
  }

  private constructor(
    private path: string,
    private file: FileHandle,
  ) {}

  record(line: string): Promise<void> {
    return this.file.appendFile(`${line}\n`)
  }

  async lines(): Promise<string[]> {
    return (await readFile(this.path, 'utf8')).split('\n').filter(Boolean)
  }

  close(): Promise<void> {
    return this.file.close()
  }
}
