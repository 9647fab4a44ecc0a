/**
 * An id is a text that identifies a declaration or value, however it was imported. checker/symbols.ts must give the
 * checker's symbols the same ids.
 */
import type { Type } from '../../metadata/model.js'
import type { Target } from '../link/linker.js'
import type { Binding } from '../source/scope.js'
import { partsOf } from './basics.js'
import type { Declared } from './declared.js'

/**
 * An id such as `src/shop.ts#Shop.Till`. Inside `declare module 'db'`, the id has the module's name in place of a
 * file's, because the blocks of that module may be in several files.
 */
export function bindingId({ name, scope }: Binding): string {
  const { namespace, node } = scope.owner
  if (namespace) return `${bindingId(namespace)}.${name}`
  if (node?.type === 'TSModuleDeclaration' && node.id.type === 'Literal') return idInModule(node.id.value, name)
  return `${scope.file.name}#${name}${node ? `@${node.start}` : ''}`
}

export function idInModule(specifier: string, name: string): string {
  return `package:${specifier}#${name}`
}

export function valueId(target: Exclude<Target, { kind: 'missing' }>): string {
  if (target.kind === 'binding') return [bindingId(target.binding), ...target.rest].join('.')
  if (target.kind === 'module') return target.scope.file.name
  if (target.kind === 'global') return `global#${target.path.filter(name => name !== 'globalThis').join('.')}`
  const { specifier, path } = target.route
  return `${specifier.replace(/^node:/, '')}#${path.filter(name => name !== 'default').join('.')}`
}

/**
 * The `key` and `homes` of a `Question` about a type that means the same in every file, such as `Repository<User>`.
 * With these, the checker is asked once for all files. Undefined for any other type, such as a type that is declared in
 * a function.
 */
export function sharedIdOf(type: Type): { key: string; homes: readonly string[] } | undefined {
  if (type.kind === 'primitive') return { key: type.name, homes: [] }
  if (type.kind === 'literal') return { key: JSON.stringify(type.value), homes: [] }
  if (!['declared', 'array', 'union', 'promise'].includes(type.kind)) return undefined
  const own = type.kind === 'declared' ? (type.declaration as Declared) : { id: type.kind, homes: [], scoped: false }
  const parts = partsOf(type)
    .slice(0, 'given' in type ? (type.given as number) : undefined)
    .map(sharedIdOf)
  if (!own.homes || own.scoped || !parts.every(part => part !== undefined)) return undefined
  const homes = new Set([...own.homes, ...parts.flatMap(part => part.homes)])
  return { key: `${own.id}<${parts.map(part => part.key)}>`, homes: [...homes] }
}
