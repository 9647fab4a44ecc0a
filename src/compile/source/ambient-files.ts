/** Finds the files that declare globals or augment modules. They count without being imported, so they are searched for. */
import { join } from 'node:path'
import { remembered } from '../../metadata/remembered.js'
import { existsSync, readdirSync, readFileSync } from './disk.js'
import { isDeclarationFile, isInPackage, isMissingFile } from './paths.js'
import { foldersAbove, type Resolver } from './resolver.js'

/** Each such file's path, with the names of the types that it may declare. */
export type AmbientFiles = readonly (readonly [path: string, names: readonly string[]])[]

const AMBIENT_BLOCK = /^\s*declare\s+(global\b|module\s+['"])/m
const MODULE_SYNTAX = /^(import|export)\b/m

/** Searches each project once, until it is told to forget. */
export class AmbientFileFinder {
  readonly #found = new Map<string, AmbientFiles>()

  constructor(private readonly resolver: Resolver) {}

  /** `search` is what `ambientSearch` gives. */
  find(search: string): AmbientFiles {
    const [among, folder = ''] = search.split('\0')
    return remembered(this.#found, search, () =>
      ambientFilesAmong(among === 'project' ? sourcesIn(folder) : this.#packageEntries(folder)),
    )
  }

  forget(): void {
    this.#found.clear()
  }

  #packageEntries(folder: string): string[] {
    const names = new Set(
      dependenciesOf(folder).map(name => name.replace(/^@types\/(.+)__/, '@$1/').replace('@types/', '')),
    )
    const entries = [...names].flatMap(name => this.resolver.resolve(name, join(folder, 'package.json')).types ?? [])
    return entries.filter(isInPackage)
  }
}

/** Names the search among the files of a file's project, or among the entry points of that project's packages. */
export function ambientSearch(among: 'project' | 'packages', file: string): string | undefined {
  const folder = projectFolderOf(file)
  return folder && `${among}\0${folder}`
}

function projectFolderOf(path: string): string | undefined {
  const having = (name: string) => foldersAbove(path).find(folder => existsSync(join(folder, name)))
  return having('package.json') ?? having('tsconfig.json')
}

export function typeNamesIn(text: string): string[] {
  return [
    ...new Set(
      Array.from(
        text.matchAll(/\b(?:interface|type|class|enum|namespace)\s+([\w$]+)\s*[<{=ei]/g),
        ([, name = '']) => name,
      ),
    ),
  ]
}

function ambientFilesAmong(paths: readonly string[]): AmbientFiles {
  return paths.flatMap(path => {
    const text = ifPresent(() => readFileSync(path, 'utf8')) ?? ''
    const start = isDeclarationFile(path) && !MODULE_SYNTAX.test(text) ? 0 : text.search(AMBIENT_BLOCK)
    const names = start < 0 ? [] : typeNamesIn(text.slice(start))
    return names.length > 0 ? [[path, names] as const] : []
  })
}

/** The TypeScript below a folder, short of packages, hidden folders and other projects. */
function sourcesIn(folder: string, isTop = true): string[] {
  const entries = ifPresent(() => readdirSync(folder, { withFileTypes: true })) ?? []
  if (!isTop && entries.some(({ name }) => name === 'package.json')) return []
  return entries
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .sort((one, other) => (one.name < other.name ? -1 : 1))
    .flatMap(entry => {
      const path = join(folder, entry.name)
      return entry.isDirectory()
        ? sourcesIn(path, false)
        : entry.isFile() && /\.([cm]?ts|tsx)$/.test(path)
          ? [path]
          : []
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
