import { dirname, join } from 'node:path'
import { type NapiResolveOptions, ResolverFactory } from 'oxc-resolver'
import { existsSync } from './disk.js'
import {
  inTypesPackage,
  isDeclarationFile,
  isInPackage,
  isRelative,
  isTypeScriptSource,
  packageName,
  relativePath,
  textOf,
} from './paths.js'
import { pnpTypes } from './pnp.js'

export interface AliasEntry {
  readonly find: string | RegExp
  readonly replacement: string
}

/** A runner's own aliases: a list as in Vite's `resolve.alias`, or a function that gives what to try instead. */
export type Alias =
  readonly AliasEntry[] | ((specifier: string, importer: string) => string | readonly string[] | undefined)

export interface Resolution {
  /** The file that declares the module's types. */
  readonly types?: string
  /** The file that runs. */
  readonly code?: string
}

const CODE = /\.[cm]?[jt]sx?$/

const BUILD_FOLDER = /^(dist|build|lib|out)\//

const OPTIONS: NapiResolveOptions = {
  conditionNames: ['node', 'import', 'require'],
  extensions: ['.ts', '.tsx', '.mts', '.cts', '.js', '.jsx', '.mjs', '.cjs'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
}

/** Before 11.25, oxc-resolver's own search for declarations ignores tsconfig's `paths`. */
const DECLARED_BY_PATHS: NapiResolveOptions = {
  tsconfig: 'auto',
  modules: [],
  extensions: ['.d.ts'],
  extensionAlias: { '.js': ['.d.ts'], '.mjs': ['.d.mts'], '.cjs': ['.d.cts'] },
}

/** Two resolvers with one cache: for the file that runs, and for its declarations. */
interface Resolvers {
  readonly code: ResolverFactory
  readonly types: ResolverFactory
}

/** Before 11.25, oxc-resolver's search for declarations heeds a package's `types` condition only if that is listed. */
function resolversWith(options: NapiResolveOptions): Resolvers {
  const code = new ResolverFactory(options)
  const conditionNames = ['types', ...(options.conditionNames ?? [])]
  return { code, types: code.cloneWithOptions({ ...options, conditionNames }) }
}

/** Finds the files that an import specifier means. */
export class Resolver {
  readonly #plain: Resolvers
  readonly #configured: Resolvers
  readonly #declaredByPaths: ResolverFactory
  readonly #withinPackages = new Map<string, Resolution>()

  constructor(
    private readonly alias: Alias = [],
    conditions: readonly string[] = [],
  ) {
    const options = { ...OPTIONS, conditionNames: [...(OPTIONS.conditionNames ?? []), ...conditions] }
    this.#plain = resolversWith(options)
    // This is not a clone of `#plain`. Before oxc-resolver 11.25, a clone would share `#plain`'s cached finding that
    // there is no tsconfig.
    this.#configured = resolversWith({ ...options, tsconfig: 'auto' })
    this.#declaredByPaths = this.#configured.code.cloneWithOptions(DECLARED_BY_PATHS)
  }

  /** Forgets what the folders held: a new file can change what any specifier means. */
  refresh(): void {
    for (const { code, types } of [this.#plain, this.#configured]) {
      code.clearCache()
      types.clearCache()
    }
    this.#declaredByPaths.clearCache()
    this.#withinPackages.clear()
  }

  resolve(specifier: string, importer: string): Resolution {
    if (isInPackage(importer)) return this.#resolveWithinPackage(specifier, importer)
    const own = this.#find(specifier, importer)
    const aliased = this.#findAliased(specifier, importer)
    if (!aliased) return own
    // The runner's alias decides which code runs. That may be a stub, so the types come from where TypeScript finds
    // them, if it finds any.
    const hasTypes = own.types !== undefined && !isSourceOf(specifier, own.types, aliased)
    return hasTypes ? { types: own.types, code: aliased.code ?? own.code } : aliased
  }

  #findAliased(specifier: string, importer: string): Resolution | undefined {
    for (const candidate of this.#aliasesOf(specifier, importer)) {
      const found = this.#find(candidate, importer)
      if (found.types ?? found.code) return found
    }
    return undefined
  }

  /** The nearest tsconfig.json, whose `paths` may decide what a specifier means. */
  configOf(importer: string): string | undefined {
    return nearest('tsconfig.json', importer)
  }

  #resolveWithinPackage(specifier: string, importer: string): Resolution {
    const key = `${dirname(importer)}\0${specifier}`
    const known = this.#withinPackages.get(key)
    if (known?.types && existsSync(known.types)) return known
    const found = findWith(this.#plain, specifier, importer)
    this.#withinPackages.set(key, found)
    return found
  }

  #find(specifier: string, importer: string): Resolution {
    // Both resolvers are tried. The configured resolver fails every request if the tsconfig cannot be read, and the
    // plain resolver does not know `rootDirs`.
    const [first, second] = isRelative(specifier) ? [this.#plain, this.#configured] : [this.#configured, this.#plain]
    const found = findWith(first, specifier, importer)
    const isSource = found.types !== undefined && isTypeScriptSource(found.types)
    const declared =
      isSource || isRelative(specifier) ? undefined : this.#declaredByPaths.resolveFileSync(importer, specifier).path
    if (declared && isDeclarationFile(declared) && !isInPackage(declared)) return { types: declared, code: found.code }
    return (found.types ?? found.code) ? found : findWith(second, specifier, importer)
  }

  #aliasesOf(specifier: string, importer: string): readonly string[] {
    const aliased =
      typeof this.alias === 'function' ? this.alias(specifier, importer) : applyAlias(this.alias, specifier)
    return [aliased ?? []].flat()
  }
}

export function applyAlias(entries: readonly AliasEntry[], specifier: string): string | undefined {
  const entry = entries.find(({ find }) =>
    typeof find === 'string'
      ? specifier === find || specifier.startsWith(find.replace(/\/?$/, '/'))
      : specifier.search(find) >= 0,
  )
  return entry && specifier.replace(entry.find, entry.replacement)
}

function findWith(resolvers: Resolvers, specifier: string, importer: string): Resolution {
  const code = resolvers.code.resolveFileSync(importer, specifier).path
  // If the code that runs is TypeScript source, take the types from it and not from a built .d.ts, since its classes
  // carry that source's ids.
  if (code && isTypeScriptSource(code) && !isInPackage(code)) return { types: code, code }
  const declared = declarationsOf(resolvers.types, specifier, importer)
  const types = declared ?? (isRelative(specifier) ? undefined : pnpTypes(resolvers.types, specifier, importer)) ?? code
  const isReadable = types && CODE.test(types) && (/\.[cm]?tsx?$/.test(types) || !isInPackage(types))
  return { types: isReadable ? types : undefined, code }
}

/** Before 11.25, oxc-resolver may answer with a package's JavaScript although it has @types, so @types is tried too. */
function declarationsOf(resolver: ResolverFactory, specifier: string, importer: string): string | undefined {
  const found = resolver.resolveDtsSync(importer, specifier).path
  if (!found || !/\.[cm]?js$/.test(found) || isRelative(specifier) || !isInPackage(found)) return found
  return resolver.resolveDtsSync(importer, inTypesPackage(specifier)).path ?? found
}

/** Whether an alias leads to the source that a package's declarations were built from, as is usual in a workspace. */
function isSourceOf(specifier: string, declarations: string, { code }: Resolution): boolean {
  if (!code || !isTypeScriptSource(code) || isTypeScriptSource(declarations) || isRelative(specifier)) return false
  const manifestOf = (path: string) => nearest('package.json', path) ?? ''
  const manifest = manifestOf(code)
  const name = JSON.stringify(packageName(specifier))
  const isNamed = (textOf(manifest) ?? '').match(/"name"\s*:\s*("[^"]*")/)?.[1] === name
  // A tsconfig path may give the package another name.
  return (
    isNamed ||
    (manifest === manifestOf(declarations) && BUILD_FOLDER.test(relativePath(dirname(manifest), declarations)))
  )
}

function nearest(name: string, path: string): string | undefined {
  return foldersAbove(path)
    .map(folder => join(folder, name))
    .find(existsSync)
}

export function foldersAbove(path: string): string[] {
  const folder = dirname(path)
  return folder === path ? [] : [folder, ...foldersAbove(folder)]
}
