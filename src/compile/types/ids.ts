/** The ids of declarations and values. The checker's symbols get the same ones, in checker/symbols.ts. */
import type { Type } from '../../metadata/model.js'
import type { Target } from '../link/linker.js'
import type { Binding } from '../source/scope.js'
import { partsOf } from './basics.js'
import type { Declared } from './declared.js'

/** `src/shop.ts#Shop.Till`. The blocks of one `declare module` may be in several files, so they go by its name. */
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
 * For a type that means the same in every file, such as `Repository<User>`: a text that stands for it, and the files that
 * declare its parts. The checker is then asked about it once for all files.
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
