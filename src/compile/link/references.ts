/** The files that a declaration file pulls in with `/// <reference path>`. */
import { dirname, join } from 'node:path'
import { remembered } from '../../metadata/remembered.js'
import type { Snapshot } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'

const REFERENCE = /^\/\/\/\s*<reference\s+path=["']([^"']+)/gm

const typeNames = new WeakMap<SourceFile, ReadonlySet<string>>()

/** The file and all that it refers to. They are only glanced at, so one that turns out to matter is to be read. */
export function referencedFiles(entry: SourceFile, snapshot: Snapshot): SourceFile[] {
  const files = new Set([entry])
  for (const file of files) {
    for (const [, path = ''] of file.text.matchAll(REFERENCE)) {
      const found = snapshot.glanceAt(join(dirname(file.path), path))
      if (found) files.add(found)
    }
  }
  return [...files]
}

const TYPE_NAME = /\b(?:interface|type|class|enum|namespace)\s+([\w$]+)\s*[<{=ei]/g

/** Tells without parsing, and errs towards yes. */
export function mayDeclareType(file: SourceFile, name: string): boolean {
  return remembered(
    typeNames,
    file,
    () => new Set(Array.from(file.text.matchAll(TYPE_NAME), match => match[1] as string)),
  ).has(name)
}
