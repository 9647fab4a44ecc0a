/**
 * Serves chunks as virtual modules, for code that cannot read the cache's folder, such as a bundle or a browser. Each
 * module's default export is a `ChunkSource`.
 */
import { stringLiteral } from './text.js'

const START = 'virtual:injig-types/'

export function isChunkModule(specifier: string): boolean {
  return specifier.startsWith(START)
}

/** The `import` statements for some chunks, and the names of the variables that those statements declare. */
export function importsOfChunks(digests: readonly string[], prefix: string): { lines: string; names: string[] } {
  const names = digests.map((_, index) => `${prefix}${index}`)
  return { lines: digests.map((digest, index) => `import ${names[index]} from '${START}${digest}'\n`).join(''), names }
}

export function chunkModule(
  specifier: string,
  find: (digest: string) => { readonly text: string; readonly links: readonly string[] } | undefined,
): string | undefined {
  const digest = specifier.slice(START.length)
  const chunk = isChunkModule(specifier) && /^[\da-f]+$/.test(digest) ? find(digest) : undefined
  if (!chunk) return undefined
  const { lines, names } = importsOfChunks(chunk.links, 'link')
  return `${lines}export default [${stringLiteral(chunk.text)}, [${names.join(', ')}]]\n`
}
