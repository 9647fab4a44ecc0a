import { isBuiltin } from 'node:module'
import { isInPackage, isRelative } from '../source/paths.js'
import { type Binding, type Meaning, type Reference, type Scope, scopeOf } from '../source/scope.js'
import type { Snapshot } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'
import { forgetIndex, likelyStar } from './barrel-index.js'
import { isInjig, isKnownExport, isRunner } from './known-modules.js'
import { mayDeclareType, referencedFiles } from './references.js'

/**
 * How to import a value at run time, when the file that declares its type is not the file to load. For the class in
 * `import type { Pool } from 'pg'`, the specifier is `'pg'` and the path is `['Pool']`.
 */
export interface Route {
  readonly specifier: string
  /** The file that the specifier loads, if there is one. */
  readonly code: string | undefined
  /** The properties that lead from the loaded module to the value. */
  readonly path: readonly string[]
}

/** What a name finally stands for. */
export type Target =
  /**
   * A declared name. `rest` is the properties that are then read from its value: `['open']` for `shop.open`. A
   * namespace's members are bindings themselves, so they are not in `rest`.
   */
  | { readonly kind: 'binding'; readonly binding: Binding; readonly rest: readonly string[]; readonly route?: Route }
  | { readonly kind: 'module'; readonly scope: Scope; readonly route?: Route }
  /** An export of a module that is not read: injig, a runner, Node's own, or a package with no readable types. */
  | { readonly kind: 'external'; readonly route: Route }
  | { readonly kind: 'global'; readonly path: readonly string[] }
  | { readonly kind: 'missing'; readonly reason: string }

/** Follows names through scopes, imports, barrels and namespaces. */
export class Linker {
  /**
   * The modules that have been opened with a `Route`, such as packages' entry points. A class that was found in a
   * package's inner `.d.ts` file can be imported at run time if such a module exports it.
   */
  readonly entries = new Map<Scope, Target>()
  /** For a `declare module 'db'` block: the files that may have more blocks for the same module. */
  readonly #blocks = new Map<Scope, { readonly specifier: string; readonly files: readonly SourceFile[] }>()
  readonly #imported = new Map<Binding, Map<string, Target>>()
  #searches = 0
  readonly #following = new Set<Reference>()
  readonly #searching = new Map<Scope, Set<string>>()

  constructor(
    readonly snapshot: Snapshot,
    /** Whether an import of a package is followed into its types. If not, the package's exports are `external`. */
    private readonly entersPackages: boolean,
  ) {}

  resolve(path: readonly string[], scope: Scope, meaning: Meaning): Target {
    const [first = '', ...rest] = path
    const binding = scope.lookup(first, rest.length > 0 && meaning === 'type' ? 'namespace' : meaning)
    if (!binding) return this.#declaredElsewhere(path, scope, meaning)
    // A type in `declare global` is the same type as the global of that name, however many blocks declare it.
    const global = meaning === 'type' && !binding.argument ? globalPathOf(binding.scope) : undefined
    if (global) return { kind: 'global', path: [...global, ...path] }
    if (!binding.reference) return this.#resolveFrom(binding, rest, meaning)
    // Targets are remembered, because generated code names the same few imports thousands of times. A target that is
    // found during another search is not remembered: that search cuts cycles short, so the target may be incomplete.
    const known = this.#imported.get(binding) ?? new Map<string, Target>()
    const key = `${meaning} ${rest.join('.')}`
    const target = known.get(key) ?? this.#resolveFrom(binding, rest, meaning)
    if (this.#following.size === 0 && this.#searches === 0) this.#imported.set(binding, known.set(key, target))
    return target
  }

  #resolveFrom(binding: Binding, rest: readonly string[], meaning: Meaning): Target {
    const isOwn = !binding.reference || (meaning === 'value' ? binding.value : meaning === 'type' && binding.types[0])
    const start: Target =
      binding.reference && !isOwn
        ? this.#follow(binding.reference, binding.scope)
        : { kind: 'binding', binding, rest: [] }
    return this.descend(start, rest)
  }

  resolveImport(specifier: string, path: readonly string[], importer: SourceFile): Target {
    return this.descend(this.#open(specifier, importer, this.entersPackages), path)
  }

  member(holder: Target, name: string): Target {
    if (holder.kind === 'missing') return holder
    if (holder.kind === 'global') return { kind: 'global', path: [...holder.path, name] }
    const route = holder.route && { ...holder.route, path: [...holder.route.path, name] }
    if (holder.kind === 'external') return { kind: 'external', route: route as Route }

    const found = holder.kind === 'module' ? this.#moduleExport(holder.scope, name) : this.#property(holder, name)
    if (found) return withRoute(found, route)
    const { file } = holder.kind === 'module' ? holder.scope : holder.binding.scope
    if (route && file.isInPackage) return { kind: 'external', route }
    const fault = file.isBroken ? 'has a syntax error' : `has no export named ${name}`
    return { kind: 'missing', reason: `${file.name} ${fault}` }
  }

  /**
   * Looks up a name that is not in scope in its own file. Inside `declare module 'db'`, another block for that module
   * may declare it. Otherwise it is taken for a global.
   */
  #declaredElsewhere(path: readonly string[], scope: Scope, meaning: Meaning): Target {
    for (let each: Scope | undefined = scope; each; each = each.parent) {
      const { node } = each.owner
      const specifier = node?.type === 'TSModuleDeclaration' && node.id.type === 'Literal' ? node.id.value : undefined
      const module = specifier === undefined ? undefined : this.#open(specifier, scope.file, this.entersPackages)
      const found = module?.kind === 'module' && this.#moduleExport(module.scope, path[0] ?? '')
      const isValueOnly = found && found.kind === 'binding' && found.binding.types.length === 0 && path.length === 1
      if (found && !(isValueOnly && meaning === 'type')) return this.descend(module, path)
    }
    return { kind: 'global', path }
  }

  descend(start: Target, path: readonly string[]): Target {
    const target = path.reduce((holder, name) => this.member(holder, name), start)
    if (target.kind !== 'module' || !target.scope.assigned) return target
    return withRoute(this.#assigned(target.scope) ?? target, target.route)
  }

  /** What a module's `export = name` stands for. */
  #assigned(scope: Scope): Target | undefined {
    const { assigned } = scope
    return assigned && this.#once(scope, '=', () => this.resolve(assigned, scope, 'any'))
  }

  #follow(reference: Reference, scope: Scope): Target {
    if (this.#following.has(reference)) {
      return { kind: 'missing', reason: `${reference.path.join('.')} in ${scope.file.name} leads back to itself` }
    }
    this.#following.add(reference)
    const { specifier, path } = reference
    const target =
      specifier === undefined ? this.resolve(path, scope, 'any') : this.resolveImport(specifier, path, scope.file)
    this.#following.delete(reference)
    return target
  }

  #open(specifier: string, importer: SourceFile, entersPackages: boolean): Target {
    const external = (code?: string): Target => ({ kind: 'external', route: { specifier, code, path: [] } })
    if (isInjig(specifier) || isRunner(specifier) || specifier.startsWith('node:')) return external()
    const { types, code } = this.snapshot.resolve(specifier, importer)
    // A project may have a folder named like one of Node's modules, such as `domain` or `events`, under its baseUrl.
    if (isBuiltin(specifier) && (!types || isInPackage(types))) return external()

    const file = types && (entersPackages || !isInPackage(types)) ? this.snapshot.read(types) : undefined
    if (!file) {
      const isPackage =
        !isRelative(specifier) && ((types ?? code) || this.snapshot.isListedPackage(specifier, importer))
      return isPackage
        ? external(code)
        : { kind: 'missing', reason: `'${specifier}' is not found from ${importer.name}` }
    }
    const scope = scopeOf(file).ambientModules.get(specifier) ?? scopeOf(file)
    if (scope.parent && !this.#blocks.has(scope))
      this.#blocks.set(scope, { specifier, files: referencedFiles(file, this.snapshot).slice(1) })
    if (isRelative(specifier) ? importer.isDeclaration || code === types : code === types && !file.isInPackage) {
      return { kind: 'module', scope }
    }
    const entry: Target = { kind: 'module', scope, route: { specifier, code, path: [] } }
    if (!this.entries.has(scope)) this.entries.set(scope, entry)
    return entry
  }

  #property(holder: Extract<Target, { kind: 'binding' }>, name: string): Target {
    const { namespace } = holder.binding
    const exported = namespace && holder.rest.length === 0 ? this.#export(namespace, name) : undefined
    return exported ?? { ...holder, rest: [...holder.rest, name] }
  }

  #moduleExport(scope: Scope, name: string): Target | undefined {
    const assigned = this.#assigned(scope)
    if (assigned) return name === 'default' ? assigned : this.member(assigned, name)
    const found = this.#export(scope, name) ?? this.#exportOfOtherBlock(scope, name)
    // The default import of a CommonJS package is the whole module.
    return found ?? (name === 'default' && scope.file.isDeclaration ? { kind: 'module', scope } : undefined)
  }

  #exportOfOtherBlock(scope: Scope, name: string): Target | undefined {
    const { specifier = '', files = [] } = this.#blocks.get(scope) ?? {}
    for (const file of files.filter(each => mayDeclareType(each, name))) {
      const block = scopeOf(file).ambientModules.get(specifier)
      const found = block && this.#export(block, name)
      if (found) return found
    }
    return undefined
  }

  #export(scope: Scope, name: string): Target | undefined {
    const reference = scope.exports.get(name)
    if (reference) return this.#follow(reference, scope)
    const starred = name === 'default' || scope.stars.length === 0 ? undefined : this.#starExport(scope, name)
    if (starred) return starred
    // A declaration file or a `declare namespace` exports its names even without the `export` keyword.
    const binding = scope.file.isDeclaration || scope.owner.namespace ? scope.bindings.get(name) : undefined
    return binding && !binding.reference ? { kind: 'binding', binding, rest: [] } : undefined
  }

  #starExport(barrel: Scope, name: string): Target | undefined {
    const through = (specifier: string): Target | undefined => {
      const module = this.#open(specifier, barrel.file, true)
      if (module.kind === 'external') return isKnownExport(specifier, name) ? this.member(module, name) : undefined
      if (module.kind !== 'module') return undefined
      const found = this.#moduleExport(module.scope, name)
      const isDeclared = found && !(found.kind === 'binding' && found.rest.length > 0)
      return isDeclared ? withRoute(found, module.route && { ...module.route, path: [name] }) : undefined
    }
    return this.#once(barrel, name, () => {
      const likely = likelyStar(barrel, name, this.snapshot)
      const expected = likely === undefined ? undefined : through(likely)
      if (expected) return expected
      for (const specifier of barrel.stars) {
        const found = through(specifier)
        if (found && found.kind !== 'external') forgetIndex(barrel)
        if (found) return found
      }
      return undefined
    })
  }

  /**
   * Runs `search`, unless this name is already being searched for in this scope, as when two barrels export each other.
   */
  #once(scope: Scope, name: string, search: () => Target | undefined): Target | undefined {
    const names = this.#searching.get(scope) ?? new Set()
    if (names.has(name)) return undefined
    this.#searching.set(scope, names.add(name))
    this.#searches++
    const found = search()
    this.#searches--
    names.delete(name)
    return found
  }
}

/**
 * For a scope inside `declare global`, the names of the namespaces around it, such as `['NodeJS']`. Otherwise
 * undefined.
 */
function globalPathOf(scope: Scope): string[] | undefined {
  const { namespace } = scope.owner
  const outer = namespace && globalPathOf(namespace.scope)
  return namespace ? outer && [...outer, namespace.name] : scope.parent?.globals === scope ? [] : undefined
}

/**
 * Gives `target` this route, in place of any route that was found further along the chain of re-exports. If the project
 * imports `Pool` from `'db'`, which re-exports it from `'db-core'`, only `'db'` is sure to be importable from the
 * project.
 */
function withRoute(target: Target, route: Route | undefined): Target {
  return route && (target.kind === 'binding' || target.kind === 'module') ? { ...target, route } : target
}
