import { relative, sep } from 'node:path'
import { readFileSync, realpathSync } from './disk.js'

export function isDeclarationFile(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path)
}

export function isTypeScriptSource(path: string): boolean {
  return /\.([cm]?ts|tsx)$/.test(path) && !isDeclarationFile(path)
}

export function isInPackage(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path)
}

export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier)
}

/** The package in a specifier: `@scope/name` for `@scope/name/deep/file`. */
export function packageName(specifier: string): string {
  return specifier.split('/', specifier.startsWith('@') ? 2 : 1).join('/')
}

/** The same specifier within DefinitelyTyped's package: `@types/scope__name/file` for `@scope/name/file`. */
export function inTypesPackage(specifier: string): string {
  return `@types/${specifier.replace(/^@([^/]*)\//, '$1__')}`
}

/** The innermost package that a path lies in, or '' if it is under no node_modules. */
export function packageOfPath(path: string): string {
  const [, ...inPackages] = path.replaceAll(sep, '/').split('node_modules/')
  return packageName(inPackages.at(-1) ?? '')
}

/** The folder of the innermost package that a path lies in. */
export function packageFolderOf(path: string): string | undefined {
  return /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0]
}

export function relativePath(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, '/')
}

export function isMissingFile(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR', 'EISDIR'].includes((error as NodeJS.ErrnoException).code ?? '')
}

/**
 * A path with its symbolic links followed. The resolver gives such paths, so a file that kept another path would get
 * two ids.
 */
export function realPath(path: string): string {
  try {
    return realpathSync(path)
  } catch (error) {
    if (isMissingFile(error)) return path
    throw error
  }
}

/** Undefined if there is no such file. */
export function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch (error) {
    if (isMissingFile(error)) return undefined
    throw error
  }
}
