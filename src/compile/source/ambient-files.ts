/**
 * An ambient file changes types without being imported. It has a `declare global` or `declare module 'name'` block, or
 * is a `.d.ts` file with no import or export. No import need lead to such a file, so this module searches for them.
 */
import { dirname, join } from 'node:path'
import { isInjig, isRunner } from '../link/known-modules.js'
import { existsSync, readdirSync, readFileSync } from './disk.js'
import { isDeclarationFile, isInPackage, isMissingFile, packageName } from './paths.js'
import { foldersAbove, type Resolver } from './resolver.js'

const AMBIENT_BLOCK = /^\s*declare\s+(global\b|module\s+['"])/m
const MODULE_SYNTAX = /^(import|export)\b/m

/** The folder of the nearest package.json, or else of the nearest tsconfig.json. */
export function projectFolderOf(path: string): string | undefined {
  const having = (name: string) => foldersAbove(path).find(folder => existsSync(join(folder, name)))
  return having('package.json') ?? having('tsconfig.json')
}

export function projectAmbientFiles(project: string, read: (path: string) => string | undefined): string[] {
  return sourcesIn(project).filter(path => isAmbient(path, ifPresent(() => read(path)) ?? ''))
}

/**
 * The ambient files that packages add: Node's types, the packages in tsconfig's `types`, and the entry point of each
 * dependency in package.json, if that entry point is ambient.
 */
export function packageAmbientFiles(project: string, types: readonly string[], resolver: Resolver): string[] {
  const entriesOf = (names: readonly string[]) =>
    names
      .filter(name => !isInjig(name) && !isRunner(packageName(name)) && name !== 'jest')
      .flatMap(name => resolver.resolve(name, join(project, 'package.json')).types ?? [])
  const listed = dependenciesOf(project).map(name => name.replace(/^@types\/(.+)__/, '@$1/').replace('@types/', ''))
  const ambient = entriesOf([...new Set(listed)]).filter(
    path => isInPackage(path) && isAmbient(path, ifPresent(() => readFileSync(path, 'utf8')) ?? ''),
  )
  return [...new Set([...entriesOf(['node', ...types]), ...ambient].map(forNewestCompiler))]
}

/**
 * The resolver may pick a package's types for older compilers, such as `@types/node/ts5.6/index.d.ts`. injig's checker
 * needs the current types, which are one folder up.
 */
function forNewestCompiler(entry: string): string {
  return /[\\/]ts[\d.]+$/.test(dirname(entry)) ? join(dirname(dirname(entry)), 'index.d.ts') : entry
}

export function isAmbient(path: string, text: string): boolean {
  return AMBIENT_BLOCK.test(text) || (isDeclarationFile(path) && !MODULE_SYNTAX.test(text))
}

/**
 * The TypeScript files below a folder. It skips node_modules, hidden folders, and folders with their own package.json.
 */
export function sourcesIn(folder: string, isTop = true): string[] {
  const entries = ifPresent(() => readdirSync(folder, { withFileTypes: true })) ?? []
  if (!isTop && entries.some(({ name }) => name === 'package.json')) return []
  return entries
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .sort((one, other) => (one.name < other.name ? -1 : 1))
    .flatMap(entry => {
      const path = join(folder, entry.name)
      if (entry.isDirectory()) return sourcesIn(path, false)
      return entry.isFile() && /\.([cm]?ts|tsx)$/.test(path) ? [path] : []
    })
}

function dependenciesOf(folder: string): string[] {
  const text = ifPresent(() => readFileSync(join(folder, 'package.json'), 'utf8')) ?? ''
  const lists = text.match(/(?<="(?:dev|peer)?[dD]ependencies"\s*:\s*\{)[^}]*/g) ?? []
  return lists.flatMap(list => Array.from(list.matchAll(/"([^"]+)"\s*:/g), ([, name = '']) => name))
}

/** Undefined if the file or folder is missing or may not be read, as with a database's volume inside the project. */
function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (isMissingFile(error) || ['EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? ''))
      return undefined
    throw error
  }
}
