/** Finds the files that declare globals or augment modules. They count without being imported, so they are searched for. */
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

/** Node's types, the packages in tsconfig's `types`, and the ambient entry points of those that package.json lists. */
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

/** The resolver may pick the copy of a package's types that is for older compilers, as in `@types/node/ts5.6/`. */
function forNewestCompiler(entry: string): string {
  return /[\\/]ts[\d.]+$/.test(dirname(entry)) ? join(dirname(dirname(entry)), 'index.d.ts') : entry
}

export function isAmbient(path: string, text: string): boolean {
  return AMBIENT_BLOCK.test(text) || (isDeclarationFile(path) && !MODULE_SYNTAX.test(text))
}

/** The TypeScript below a folder, short of packages, hidden folders and other projects. */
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

/** A database's volume and its like may lie in a project without being readable. */
function ifPresent<T>(read: () => T): T | undefined {
  try {
    return read()
  } catch (error) {
    if (isMissingFile(error) || ['EACCES', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? ''))
      return undefined
    throw error
  }
}
