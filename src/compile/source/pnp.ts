import Module from 'node:module'
import { dirname, join } from 'node:path'
import type { ResolverFactory } from 'oxc-resolver'
import { inTypesPackage, packageName } from './paths.js'

interface PnpApi {
  resolveToUnqualified(request: string, issuer: string): string | null
}

const { findPnpApi } = Module as { findPnpApi?: (path: string) => PnpApi | null }

/** Under Yarn Plug'n'Play, oxc-resolver finds a package's code but looks for its types only in node_modules folders. */
export function pnpTypes(resolver: ResolverFactory, specifier: string, importer: string): string | undefined {
  const api = findPnpApi?.(importer)
  if (!api) return undefined
  const name = packageName(specifier)
  const candidates = [name, inTypesPackage(name)].flatMap(holder => {
    const folder = folderOf(api, holder, importer)
    if (!folder) return []
    // Yarn keeps each package in a zip archive, under `node_modules/<name>`. So an ordinary search from the archive's
    // top finds the package.
    const archive = /^(.*)[\\/]node_modules[\\/]/.exec(folder)?.[1]
    const beside = resolver.resolveDtsSync(join(archive ?? folder, 'package.json'), specifier).path
    const byPath = () => resolver.resolveDtsSync(join(dirname(folder), '_'), folder + specifier.slice(name.length)).path
    return beside ?? (archive ? undefined : byPath()) ?? []
  })
  return candidates.find(path => /\.[cm]?tsx?$/.test(path)) ?? candidates[0]
}

function folderOf(api: PnpApi, name: string, importer: string): string | undefined {
  try {
    return api.resolveToUnqualified(name, importer)?.replace(/[\\/]$/, '')
  } catch (error) {
    // This error means that the importer does not depend on the package.
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined
    throw error
  }
}
