import { dirname } from 'node:path'
import { isClassKind } from '../../metadata/model.js'
import type { WireAccess, WireFactory } from '../../metadata/wire.js'
import type { Linker, Route } from '../link/linker.js'
import { isRelative, relativePath } from '../source/paths.js'
import { type Binding, scopeOf, staticPath } from '../source/scope.js'
import type { Snapshot } from '../source/snapshot.js'
import type { Declared, FactorySource } from '../types/declared.js'
import type { Entry } from './table.js'
import { stringLiteral } from './text.js'

/** Writes the functions through which the injector gets at classes and factories. None runs until a plan needs it. */
export class Thunks {
  readonly lazyImports = new Set<string>()
  readonly #indexes = new Map<string, number>()

  constructor(
    private readonly snapshot: Snapshot,
    private readonly linker: Linker,
    private readonly valueImports: ReadonlySet<string>,
    private readonly format: 'esm' | 'cjs',
  ) {}

  get code(): string {
    return [...this.#indexes.keys()].map(expression => `() => ${expression}`).join(', ')
  }

  provide({ declaration, wire }: Entry): void {
    if (declaration.source && wire.factory?.parameters) this.#provideFactory(declaration.source, wire.factory)
    else if (isClassKind(declaration) && !declaration.local) {
      const value = this.#valueOf(declaration)
      if (value) wire.value = this.#add(value)
      else this.#load(this.#routeTo(declaration), wire)
    }
  }

  #provideFactory({ binding, path }: FactorySource, wire: WireFactory): void {
    if (path.length > 0) wire.path = path
    if (binding.scope.file !== this.snapshot.main) this.#load(exportOf(binding), wire)
    else if (binding.name !== 'default') {
      const value = staticPath(binding)?.join('.')
      if (value) wire.value = this.#add(value)
    }
  }

  #load(route: Route | undefined, wire: WireAccess): void {
    if (!route?.code) return
    const specifier = this.#specifierFor(route, route.code)
    this.lazyImports.add(specifier)
    wire.load = [
      this.#add(`${this.format === 'cjs' ? 'require' : 'import'}(${stringLiteral(specifier)})`),
      ...route.path,
    ]
  }

  #add(expression: string): number {
    const index = this.#indexes.get(expression) ?? this.#indexes.size
    this.#indexes.set(expression, index)
    return index
  }

  /** Naming an import that only types use would keep it, and so change the order in which files load. */
  #valueOf({ binding, classNode, globalPath, spellings }: Declared): string | undefined {
    if (globalPath) return ['globalThis', ...globalPath].join('?.')
    if (binding?.scope.file !== this.snapshot.main) {
      return spellings.map(path => path.join('.')).find(path => this.valueImports.has(path))
    }
    return binding.name === 'default' || classNode?.declare ? undefined : staticPath(binding)?.join('.')
  }

  #routeTo(declaration: Declared): Route | undefined {
    const { route, binding, name } = declaration
    if (route || !binding) return route
    const { file } = binding.scope
    for (const entry of this.linker.entries.values()) {
      const found = file.isDeclaration ? this.linker.member(entry, name) : undefined
      if (found?.kind === 'binding' && found.binding === binding && found.rest.length === 0) return found.route
    }
    return exportOf(binding)
  }

  /** A package goes by its name where that works from here, so that the runner picks the build that everyone else gets. */
  #specifierFor({ specifier }: Route, code: string): string {
    const { main } = this.snapshot
    if (specifier.startsWith('node:')) return specifier
    if (!isRelative(specifier) && this.snapshot.resolve(specifier, main).code === code) return specifier
    const path = relativePath(dirname(main.path), code)
    return isRelative(path) ? path : `./${path}`
  }
}

/** How the file that declares something exports it, if it does. */
function exportOf(binding: Binding): Route | undefined {
  const { file } = binding.scope
  const [top, ...inner] = staticPath(binding) ?? []
  if (file.isDeclaration || top === undefined) return undefined
  const exported = [...scopeOf(file).exports].find(
    ([, { specifier, path, typeOnly }]) => specifier === undefined && !typeOnly && path.join('.') === top,
  )
  const start = exported ? [exported[0]] : scopeOf(file).assigned?.join('.') === top ? [] : undefined
  return start && { specifier: '.', code: file.path, path: [...start, ...inner] }
}
