import { isTypeScriptSource } from '../source/paths.js'
import { type CompilerChoice, hasBabelConfig } from './project-compiler.js'
import type { ProjectConfig } from './protocol.js'

const OWN_TRANSFORMER = /[\\/]compile[\\/]jest[\\/]transform\.js$/

/**
 * For the `transform` entry that `withInjig` adds: the transformer that Jest would have used for the file without that
 * entry. Undefined if Jest would have run the file uncompiled.
 */
export function wrappedChoice(own: CompilerChoice, file: string, config: ProjectConfig): CompilerChoice | undefined {
  const others = config.transform.filter(([, , options]) => !(options as CompilerChoice | undefined)?.wraps)
  const [, path, options] = others.find(([pattern]) => new RegExp(pattern).test(file)) ?? []
  if (path) return OWN_TRANSFORMER.test(path) ? (options ?? {}) : { with: path, options }
  // Jest adds babel-jest only to a config with no transform at all.
  const hadBabel = own.wraps === 'default' && others.length === 0
  if (!isTypeScriptSource(file)) return hadBabel ? { with: 'babel-jest' } : undefined
  return hadBabel && hasBabelConfig(config.rootDir) ? { with: 'babel-jest' } : {}
}
