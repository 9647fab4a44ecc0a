import { isAbsolute, sep } from 'node:path'
import picomatch from 'picomatch'
import { isInPackage, isTypeScriptSource, relativePath } from '../source/paths.js'

export type Patterns = string | RegExp | readonly (string | RegExp)[]

export function createFilter(root: string, include?: Patterns, exclude?: Patterns): (file: string) => boolean {
  const isIncluded = include === undefined ? () => true : matcher(root, include, 'include')
  const isExcluded = exclude === undefined ? () => false : matcher(root, exclude, 'exclude')
  // Files in node_modules are compiled only if an `include` pattern names that folder. Otherwise an `exclude` alone, or
  // a wide `include` such as `**/*.ts`, would let every package in.
  const namesPackages = [include ?? []].flat().some(pattern => String(pattern).includes('node_modules'))
  return file =>
    isTypeScriptSource(file) &&
    (namesPackages || !isInPackage(relativePath(root, file))) &&
    isIncluded(file) &&
    !isExcluded(file)
}

function matcher(root: string, patterns: Patterns, option: string): (file: string) => boolean {
  const tests = [patterns].flat().map((pattern): ((file: string) => boolean) => {
    if (pattern instanceof RegExp) return file => file.replaceAll(sep, '/').search(pattern) >= 0
    if (typeof pattern !== 'string' || pattern === '') {
      throw new TypeError(`injig(): "${option}" takes globs and regular expressions, not ${JSON.stringify(pattern)}`)
    }
    const matches = picomatch(pattern.replace(/^\.\//, ''), { dot: true })
    const isUnanchored = isAbsolute(pattern) || pattern.startsWith('**')
    return file => matches(isUnanchored ? file.replaceAll(sep, '/') : relativePath(root, file))
  })
  return file => tests.some(test => test(file))
}
