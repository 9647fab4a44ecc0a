import { createHash } from 'node:crypto'
import { readFileSync, writeFileSync } from 'node:fs'
import { rolldown } from 'rolldown'

const LAYOUT_LIBRARY = '@dagrejs/dagre'

/** Turns the browser code of src/admin/page/ into text that each build can put into a page. */
export async function buildPage() {
  const build = await rolldown({ input: 'src/admin/page/main.ts', platform: 'browser', tsconfig: false })
  const { output } = await build.generate({ format: 'iife', minify: true, comments: false })
  await build.close()
  // Every generated page holds a copy of the layout library, so it must hold that library's licence too.
  const licence = readFileSync(`node_modules/${LAYOUT_LIBRARY}/LICENSE`, 'utf8').trim()
  const script = asParsed(`/* Includes ${LAYOUT_LIBRARY} and @dagrejs/graphlib.\n\n${licence} */\n${output[0].code}`)
  if (/<\/script|<!--/i.test(script)) throw new Error("The page's script has text that would end its element.")
  const style = asParsed(readFileSync('src/admin/page/page.css', 'utf8'))

  const policy = [
    "default-src 'none'",
    `script-src ${hashOf(script)}`,
    `style-src ${hashOf(style)}`,
    'worker-src blob:',
    'img-src data:',
    "base-uri 'none'",
  ].join('; ')
  const lines = Object.entries({ script, style, policy }).map(
    ([name, text]) => `exports.${name} = ${JSON.stringify(text)}\n`,
  )
  for (const format of ['esm', 'cjs']) writeFileSync(`dist/${format}/admin/page-assets.cjs`, lines.join(''))
}

/**
 * A browser replaces CRLF and NUL in a script before it hashes or runs it, and the layout library has NUL in its
 * strings. So CRLF is replaced here, and NUL is written as an escape.
 */
const asParsed = text => text.replaceAll('\r\n', '\n').replaceAll('\0', '\\x00')

const hashOf = text => `'sha256-${createHash('sha256').update(text).digest('base64')}'`
