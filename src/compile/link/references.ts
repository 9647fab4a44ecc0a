/** The files that a declaration file pulls in with `/// <reference path>`. */
import { dirname, join } from 'node:path'
import { remembered } from '../../metadata/remembered.js'
import type { Snapshot } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'

const REFERENCE = /^\/\/\/\s*<reference\s+path=["']([^"']+)/gm

const typeNames = new WeakMap<SourceFile, ReadonlySet<string>>()

/** The paths that the `/// <reference>` lines of one file name. */
export function referencedPaths({ path, text }: Pick<SourceFile, 'path' | 'text'>): string[] {
  return Array.from(text.matchAll(REFERENCE), ([, name = '']) => join(dirname(path), name))
}

/** A file, and all the files that its `/// <reference>` lines lead to. */
export function referencedFiles(entry: SourceFile, snapshot: Snapshot): SourceFile[] {
  const files = new Set([entry])
  for (const file of files) {
    for (const path of referencedPaths(file)) {
      const found = snapshot.read(path)
      if (found) files.add(found)
    }
  }
  return [...files]
}

const TYPE_NAME = /\b(?:interface|type|class|enum|namespace)\s+([\w$]+)\s*[<{=ei]/g

/**
 * Whether a file may declare a type of this name. It searches the text and does not parse, so it may wrongly say yes.
 */
export function mayDeclareType(file: SourceFile, name: string): boolean {
  return remembered(
    typeNames,
    file,
    () => new Set(Array.from(file.text.matchAll(TYPE_NAME), match => match[1] as string)),
  ).has(name)
}
