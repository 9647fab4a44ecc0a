import Module from 'node:module'
import { pathToFileURL } from 'node:url'
import { parseArgs } from 'node:util'
import { CachedCompiler } from '../cache/cached-compiler.js'
import type { Compiler, CompilerOptions } from '../contract.js'
import { splitMap, withInlineMap } from '../jest/source-maps.js'
import { loadAnalyser } from '../load-analyser.cjs'
import { readFileSync } from '../source/disk.js'
import { mapToSource } from './source-map.js'

export type Format = CompilerOptions['format']

/** What the compile step made of a file. */
export interface Step {
  /** TypeScript, for the loader. */
  readonly code: string
  /** Takes what the loader made of `code`, and Node's name for its format. Gives the same with a map to the file as written. */
  finish(output: string, format: string | undefined): { source: string; format: string | undefined }
}

/** Read at load, before a test can change folders. */
const root = process.cwd()
let compiler: Compiler | undefined

/** Undefined if the file needs nothing. */
export function stepFor(file: string, format: Format): Step | undefined {
  const options = {
    root,
    format,
    conditions: conditionsOfNode(),
    // ts-node reports type errors and stack frames by the lines of the text that it was given.
    keepsLines: true,
    // esbuild, and so tsx, ignores `emitDecoratorMetadata`.
    addsDecoratorMetadata: !(Symbol.for('ts-node.register.instance') in process),
  }
  compiler ??= new CachedCompiler(options, loadAnalyser)
  const source = readFileSync(file, 'utf8')
  const compiled = compiler.compile(source, file, { format })
  for (const warning of compiled?.warnings ?? []) process.stderr.write(`${warning}\n`)
  if (!compiled || compiled.code === source) return undefined
  return {
    code: compiled.code,
    finish(code, nodeFormat) {
      const transformed = transformedByNode(code, nodeFormat, file)
      const output = splitMap({ code: transformed ?? code })
      const map = mapToSource({ url: pathToFileURL(file).href, source, compiled, output })
      return {
        source: withInlineMap(output.code, map),
        format: transformed ? nodeFormat?.replace(/-?typescript$/, '') || undefined : nodeFormat,
      }
    },
  }
}

/** Under `--experimental-transform-types`, Node would compile after every hook, and its source map would replace injig's. */
function transformedByNode(code: string, format: string | undefined, file: string): string | undefined {
  if (!format?.endsWith('typescript') || Reflect.get(process.features, 'typescript') !== 'transform') return undefined
  const options = { mode: 'transform', sourceMap: true, sourceUrl: pathToFileURL(file).href }
  return Reflect.get(Module, 'stripTypeScriptTypes')?.(code, options)
}

const MODULE_SYNTAX = /^\s*(import|export)(?!\s+(type|interface|declare)\b)[\s{*'"]/m

/** How Node's own type stripping will run a file. Imports and exports of types alone are stripped, and do not count. */
export function formatBySyntax(file: string): Format {
  return MODULE_SYNTAX.test(readFileSync(file, 'utf8')) ? 'esm' : 'cjs'
}

/** What `--conditions` adds to the conditions of packages' `exports`. */
function conditionsOfNode(): string[] {
  const args = [...(process.env.NODE_OPTIONS?.split(/\s+/) ?? []), ...process.execArgv]
  const options = { conditions: { type: 'string', short: 'C', multiple: true } } as const
  return (parseArgs({ args, options, strict: false }).values.conditions ?? []).map(String)
}
