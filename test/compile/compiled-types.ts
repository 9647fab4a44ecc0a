/** Runs the compile step in this process, and reads its output as the run time does. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { runInThisContext } from 'node:vm'
import { createCompiler } from '../../src/compile/compiler.js'
import type { Type } from '../../src/metadata/model.js'
import { takeCallMetadata } from '../../src/metadata/read.js'
import { CALL_TAG } from '../../src/metadata/wire.js'
import { scratchFolder } from '../support/project.js'

/** A scratch project with these files, and with no injig or runner installed. Gives its root. */
export function writeProject(files: Record<string, string>): string {
  const root = scratchFolder()
  for (const [path, text] of Object.entries({ 'package.json': '{ "name": "fixture" }', ...files })) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text)
  }
  return root
}

/** The types that a file in `root` would get for `mock<…>()` of each written type. It starts one checker. */
export function compiledTypes(root: string, written: readonly string[], preamble = ''): Type[] {
  const calls = written.map(type => `mock<${type}>()`)
  const source = [preamble, "import { mock } from 'injig'", ...calls].join('\n')
  const file = join(root, 'probe.ts')
  writeFileSync(file, source)
  const compiler = createCompiler({ root, format: 'esm' })
  try {
    const [, table] = /\(\): unknown \{ return (\['.*) \}\n/s.exec(compiler.compile(source, file).code)
    const [json] = /^\['(?:[^'\\]|\\.)*'/.exec(table)
    const links = table.slice(table.lastIndexOf('['), -1)
    const tableSource = runInThisContext(`() => ${json}, [], ${links}]`)
    return written.map((_, site) => takeCallMetadata([[CALL_TAG, tableSource, site]]).typeArgument)
  } finally {
    compiler.close()
  }
}
