import { readdirSync, readFileSync } from 'node:fs'
import { join, relative } from 'node:path'
import { fileURLToPath } from 'node:url'

const checkout = fileURLToPath(new URL('../..', import.meta.url))

/** A folder of the checkout as a project's files, placed under `destination`. */
export function filesIn(folder: string, destination = '.'): Record<string, string> {
  const root = join(checkout, folder)
  const paths = readdirSync(root, { recursive: true, withFileTypes: true })
    .filter(entry => entry.isFile())
    .map(entry => join(entry.parentPath, entry.name))
  return Object.fromEntries(paths.map(path => [join(destination, relative(root, path)), readFileSync(path, 'utf8')]))
}
