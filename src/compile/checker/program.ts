/** Decides which files the checker has open, its _program_, and tells the checker where their imports lead. */
import { isBuiltin } from 'node:module'
import { dirname, join, resolve, sep } from 'node:path'
import type { Project, Snapshot } from 'typescript-7/sync'
import type { ProgramRecord } from '../cache/programs.js'
import { RUNNER_MODULES } from '../link/known-modules.js'
import { referencedPaths } from '../link/references.js'
import { projectFolderOf, sourcesIn } from '../source/ambient-files.js'
import type { DiskView, Fact } from '../source/disk-view.js'
import { isInPackage, isTypeScriptSource, packageFolderOf } from '../source/paths.js'
import { foldersAbove } from '../source/resolver.js'
import type { CheckerProcess } from './process.js'
import { withoutRunawayTypes } from './runaway-types.js'
import { ts } from './typescript.js'

/**
 * Matches every import specifier, and some text that only looks like an import. This is far quicker than parsing the
 * file.
 */
const SPECIFIER = /\b(?:from|import|require|module)\s*(?:\(\s*)?(['"])([^'"\n]+)\1/g

/** Package managers write one of these files in node_modules at each install, which shows that packages changed. */
const INSTALL_MARKS = ['.package-lock.json', '.modules.yaml', '.yarn-state.yml', '.yarn-integrity']

/**
 * Opening a program takes as long as compiling dozens of files, so it should happen rarely. The first `SMALL_OPENINGS`
 * programs hold only what the compiled file imports, which is enough for a run of one test file. The next program also
 * takes the `FIRST_NEIGHBOURS` nearest files of the project, and each later program four times as many.
 */
const SMALL_OPENINGS = 1
const FIRST_NEIGHBOURS = 500

export interface OpenProgram {
  readonly project: Project
  readonly record: ProgramRecord
}

export class Program {
  readonly #roots = new Set<string>()
  readonly #projects = new Set<string>()
  #files = new Set<string>()
  #snapshot: Snapshot | undefined
  #openings = 0

  constructor(
    private readonly disk: DiskView,
    private readonly process: CheckerProcess,
  ) {}

  /** Whether the checker has these files open, with the globals of the project that `main` is in. */
  has(files: readonly string[], main: string): boolean {
    return this.#projects.has(projectOf(main)) && files.every(path => this.#files.has(path))
  }

  /**
   * Has the checker open these files, along with the files that it has open already. With `isAfterChange` it drops
   * those earlier files, which may not be needed again.
   */
  open(files: readonly string[], main: string, isAfterChange: boolean): OpenProgram {
    if (isAfterChange) {
      this.#roots.clear()
      this.#openings = 0
    }
    this.#projects.add(projectOf(main))
    for (const path of [main, ...files, ...this.#neighboursOf(main)]) this.#roots.add(path)
    this.#openings++

    const { disk } = this
    const surroundings = [...this.#projects].map(project => disk.surroundingsOf(project))
    const ambientFiles = surroundings.flatMap(each => each.ambientFiles)
    const rootFiles = [...new Set([...ambientFiles, ...this.#roots])]
    const hosts = new Set(surroundings.flatMap(each => each.hosts))
    const compilerOptions = optionsFor(
      hosts,
      surroundings.some(each => each.noUncheckedIndexedAccess),
    )
    const { files: scanned, texts, entries } = scan(rootFiles, disk)

    const { api } = this.process
    const previous = this.#snapshot
    const { project, names } = this.process.step(() => {
      const moduleResolver = api.createModuleResolver(compilerOptions, {
        moduleResolutions: { fallback: 'resolve', entries },
      })
      const snapshot = api.createSnapshot({
        createPrograms: [{ rootFiles, compilerOptions, options: { moduleResolver } }],
        fileSystem: { kind: 'layer', files: texts },
        fileNotifications: { invalidateAll: isAfterChange },
      })
      this.#snapshot = snapshot
      // The old program is disposed of only now, so that the new program could reuse the files that it had parsed.
      previous?.dispose()
      const [program] = snapshot.operation.createdPrograms
      return { project: program.getProject(), names: program.getSourceFileNames().map(name => resolve(name)) }
    })
    this.#files = new Set([...rootFiles, ...names])

    const others = names.filter(path => !scanned[path] && !isOwnLibrary(path))
    const marks = [...this.#projects].flatMap(project => installMarksAbove(project))
    const manifests = others.flatMap(path => packageFolderOf(path) ?? []).map(folder => join(folder, 'package.json'))
    const global: Fact[] = [
      ...[...this.#projects].map(project => disk.fact('surroundings', project)),
      ...[...new Set([...marks, ...manifests, ...others])].map(path => disk.fact('file', path)),
    ]
    return { project, record: { global, ambientFiles: ambientFiles.filter(path => scanned[path]), files: scanned } }
  }

  #neighboursOf(main: string): string[] {
    const project = projectFolderOf(main)
    if (this.#openings < SMALL_OPENINGS || !project) return []
    const folders = foldersAbove(main)
    const distanceOf = (path: string) => folders.findIndex(folder => path.startsWith(folder + sep))
    return sourcesIn(project)
      .filter(path => isTypeScriptSource(path) && !this.#files.has(path))
      .map(path => ({ path, distance: distanceOf(path) }))
      .sort((one, other) => one.distance - other.distance)
      .slice(0, FIRST_NEIGHBOURS * 4 ** (this.#openings - SMALL_OPENINGS))
      .map(({ path }) => path)
  }
}

/**
 * The folder of a file's project. A file outside any project gets a folder that does not exist, and so no ambient
 * files.
 */
function projectOf(file: string): string {
  return projectFolderOf(file) ?? join(dirname(file), '.no-project')
}

/**
 * The checker's options. The project's own options are not passed on: the checker refuses some old options, and without
 * `strict` it would drop a written `| null`. `customConditions` makes the checker pick the same entry of a package as
 * injig's resolver does.
 */
function optionsFor(hosts: ReadonlySet<string>, noUncheckedIndexedAccess: boolean) {
  return {
    strict: true,
    noUncheckedIndexedAccess,
    allowJs: true,
    allowImportingTsExtensions: true,
    noEmit: true,
    jsx: ts.JsxEmit.Preserve,
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.Preserve,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    moduleDetection: ts.ModuleDetectionKind.Force,
    customConditions: ['node', 'import', 'require'],
    lib: ['esnext', ...hosts].map(name => `lib.${name}.d.ts`),
    types: [],
  }
}

/**
 * Follows the project's imports with injig's resolver, which knows tsconfig's old options and the runner's aliases. The
 * checker resolves the imports inside packages by itself, except under Yarn Plug'n'Play.
 */
function scan(roots: readonly string[], disk: DiskView) {
  const files: Record<string, ProgramRecord['files'][string]> = {}
  const texts: Record<string, string> = {}
  // The runners' modules resolve to nothing. injig knows their types by name, and reading them would double the time
  // that a small project takes.
  const entries = new Map<string, object>(RUNNER_MODULES.map(moduleName => [moduleName, { moduleName, result: {} }]))
  const reached = new Set(roots)
  for (const path of reached) {
    const isOwn = !disk.isInPackage(path)
    const text = isOwn || process.versions.pnp ? disk.textOf(path) : undefined
    if (text === undefined) continue
    const containingDirectory = dirname(path)
    const specifiers = new Set(Array.from(text.matchAll(SPECIFIER), match => match[2] as string))
    const imports = referencedPaths({ path, text })
    for (const moduleName of RUNNER_MODULES) specifiers.delete(moduleName)
    for (const moduleName of specifiers) {
      const { types } = disk.resolve(moduleName, path)
      if (!types || (isBuiltin(moduleName) && isInPackage(types))) continue
      const entry = { moduleName, containingDirectory, result: { resolvedFileName: types } }
      entries.set(`${containingDirectory}\0${moduleName}`, entry)
      imports.push(types)
    }
    for (const next of imports) reached.add(next)
    if (!isOwn) continue
    const facts = [disk.fact('file', path), ...[...specifiers].map(each => disk.fact('import', path, each))]
    files[path] = { facts, imports: imports.filter(next => !disk.isInPackage(next) && disk.textOf(next) !== undefined) }
    // The checker gets the very text that the parser has, so that a position means the same to both.
    texts[path] = withoutRunawayTypes(path, text).replace(/^\uFEFF/, ' ')
  }
  return { files, texts, entries: [...entries.values()] as { moduleName: string; result: object }[] }
}

function isOwnLibrary(path: string): boolean {
  return /@typescript[\\/]typescript-[^\\/]+[\\/]lib[\\/]/.test(path)
}

function installMarksAbove(project: string): string[] {
  return foldersAbove(join(project, 'package.json')).flatMap(folder =>
    INSTALL_MARKS.map(name => join(folder, 'node_modules', name)),
  )
}
