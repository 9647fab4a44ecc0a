import { isClassKind } from '../../metadata/model.js'
import type { Linker, Route } from '../link/linker.js'
import { type Binding, scopeOf, staticPath } from '../source/scope.js'
import type { Declared } from '../types/declared.js'
import type { Access } from './drafts.js'

/** How compiled code can get at a class, or at the `f` of a `ReturnType<typeof f>`. Undefined for any other type. */
export function accessTo(declaration: Declared, linker: Linker): Access | undefined {
  const { id, name, source, classNode, scoped } = declaration
  if (!source && !isClassKind(declaration)) return undefined
  const binding = source?.binding ?? declaration.binding
  const node = classNode ?? binding?.value?.written ?? binding?.value?.node
  const exists = binding && node && !('declare' in node && node.declare)
  return {
    id,
    name,
    file: binding?.scope.file.path,
    path: exists && binding.name !== 'default' ? staticPath(binding) : undefined,
    route: source ? exportOf(source.binding) : routeTo(declaration, linker),
    variable: exists && scoped ? { name: binding.name, start: node.start, end: node.end } : undefined,
    factory: source && { place: source.place, method: source.path },
  }
}

function routeTo({ route, binding, name }: Declared, linker: Linker): Route | undefined {
  if (route || !binding) return route
  for (const entry of binding.scope.file.isDeclaration ? linker.entries.values() : []) {
    const found = linker.member(entry, name)
    if (found.kind === 'binding' && found.binding === binding && found.rest.length === 0) return found.route
  }
  return exportOf(binding)
}

/**
 * The route to a binding through the exports of the file that declares it. Undefined if that file does not export it.
 */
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
