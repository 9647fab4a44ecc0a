/** Warnings about mistakes that the run time cannot see, so that the compile step has to report them. */

import type { CallExpression } from 'oxc-parser'
import { isClassKind, type Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { Inquiry } from '../emit/inquiry.js'
import { scopeInside } from '../source/inner-scope.js'
import { isFunction, pathOf, unwrap } from '../source/syntax.js'
import type { Declared } from '../types/declared.js'
import type { Reader } from '../types/reader.js'
import type { Found } from './survey.js'

/**
 * Warns of a parameter that looks injected in a callback of the runner's own function, as in Vitest's
 * `it('pays', (till: Till) => …)`. `runner` is that function's name: `it`, or a hook's.
 */
export function lostParameter(reader: Reader, { node, scope }: Found<CallExpression>, runner: string): string[] {
  const callback = node.typeArguments ? undefined : node.arguments.map(unwrap).find(isFunction)
  if (!callback) return []
  const parameters = reader.parameters.list(callback.params, scopeInside(callback, scope))
  const lost = parameters.find(
    ({ name, type }, position) => name && type && isMeantForInjection(reader, type, position),
  )
  if (!lost?.type) return []
  const fix = runner.endsWith('All')
    ? `Objects are made for each test, so only beforeEach and afterEach are injected: const { it, ${runner.replace('All', 'Each')} } = harness()`
    : `Use the one from injig: const { ${runner === 'it' ? runner : `it, ${runner}`} } = harness()`
  const problem = `parameter "${lost.name}" (${printType(lost.type)}) will not be injected`
  return [`${lost.at}: ${problem}, as this is the runner's own ${runner}. ${fix}`]
}

function isMeantForInjection(reader: Reader, type: Type, position: number): boolean {
  if (type.kind === 'marker' || type.kind === 'builtin') return true
  if (type.kind !== 'declared' || type.declaration.origin !== 'project') return false
  if (position > 0 || isClassKind(type.declaration)) return true
  // The first parameter's type may be the project's own name for `done`, or a context that extends the runner's.
  return listsAllItsMembers(reader, type.declaration)
}

/**
 * Whether the project's source lists all the members of a type, which then cannot be the runner's `done` or context.
 * The type must be an interface or object type that cannot be called, and may extend only such types of the project.
 */
function listsAllItsMembers(reader: Reader, { binding, scope }: Declared): boolean {
  const [node] = binding?.types ?? []
  const body = node?.type === 'TSTypeAliasDeclaration' ? unwrap(node.typeAnnotation) : node
  const isInterface = body?.type === 'TSInterfaceDeclaration'
  const members = isInterface ? body.body.body : body?.type === 'TSTypeLiteral' ? body.members : undefined
  if (!members?.every(member => 'key' in member) || !scope) return false
  return (isInterface ? body.extends : []).every(({ expression }) => {
    const base = reader.reference(expression, null, scope, expression)
    const isOwn = base?.kind === 'declared' && base.declaration.origin === 'project'
    return isOwn && reader.nested(() => listsAllItsMembers(reader, base.declaration))
  })
}

/**
 * Warns of `mock<T>()` where `T` cannot be read. Every member of such a mock is a spy, even a member that `T` declares
 * as a boolean, and the test's author may not expect that.
 */
export function unreadMock(inquiry: Inquiry, type: Type | undefined, at: string): string[] {
  if (type?.kind !== 'unreadable' || inquiry.canRead(type)) return []
  return [`${at}: ${type.text} cannot be read, so every member of its mock is a truthy spy: ${type.reason}`]
}

/** Warns of `bind(Repo)`, where `Repo` is an interface or an alias. `callee` is injig's name for the function. */
export function typeAsValue(reader: Reader, { node, scope }: Found<CallExpression>, callee: string): string[] {
  const [first, ...others] = node.arguments
  const path = first && pathOf(first)
  if (!path || scope.lookup(path[0] ?? '', 'value')?.value) return []
  const target = reader.linker.resolve(path, scope, 'type')
  if (target.kind !== 'binding' || target.rest.length > 0) return []
  const { value, namespace, reference, types } = target.binding
  if (value || namespace || reference || types.length === 0) return []
  const name = path.join('.')
  // A type may share its name with a global value, as a project's `interface Request` does. The call then means the
  // global.
  if (path.length === 1 && name in globalThis && !scope.lookup(name, 'value')) return []
  const call = `${callee}<${name}>(${others.length > 0 ? '…' : ''})`
  return [`${scope.file.placeOf(first)}: ${name} is a type, which does not exist at run time. Write: ${call}`]
}
