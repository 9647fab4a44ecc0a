/**
 * `emitDecoratorMetadata` for a compiler that lacks it. Without `design:paramtypes`, Nest builds a class with no
 * arguments, and its ValidationPipe accepts any body.
 */

import type MagicString from 'magic-string'
import type { Class, Decorator, MethodDefinition, Node } from 'oxc-parser'
import { DesignTypes } from './decorator-metadata-types.js'
import type { Linker } from './link/linker.js'
import type { Found } from './sites/survey.js'
import type { Scope } from './source/scope.js'
import type { SourceFile } from './source/source-file.js'
import { annotationOf, parametersOf } from './source/syntax.js'
import { tsconfigOf } from './source/tsconfig.js'

const DECORATOR = 'mock$injigMetadata'

/**
 * The source of the decorator that records types. It keeps any metadata that the project's compiler has emitted
 * already.
 */
const DEFINITION = `
/* istanbul ignore next */
function ${DECORATOR}(entries: object): any {
  const reflect: any = globalThis.Reflect
  return (target: object, member?: string) => {
    for (const [key, value] of globalThis.Object.entries(reflect.defineMetadata ? entries : {})) {
      if (!reflect.hasOwnMetadata('design:' + key, target, member)) reflect.defineMetadata('design:' + key, value, target, member)
    }
  }
}
`

/** A decorator that records one declaration's types, and where it goes. */
interface Addition {
  readonly position: number
  readonly entries: string
}

/** Adds the metadata that the file's tsconfig asks for. */
export function addDecoratorMetadata(
  code: MagicString,
  file: SourceFile,
  classes: readonly Found<Class>[],
  linker: Linker,
): void {
  const decorated = classes.filter(({ node }) => isDecorated(node) || node.body.body.some(isDecorated))
  const options = decorated.length > 0 ? tsconfigOf(file.path)?.config.compilerOptions : undefined
  if (!options?.experimentalDecorators || !options.emitDecoratorMetadata) return

  const types = new DesignTypes(linker, options.strictNullChecks ?? options.strict ?? false)
  const additions = decorated.flatMap(({ node, scope }) => additionsTo(node, scope.generic(node), types))
  for (const { position, entries } of additions) code.appendLeft(position, ` @${DECORATOR}({ ${entries} }) `)
  if (additions.length > 0) code.append(DEFINITION)
}

function additionsTo(owner: Class, scope: Scope, types: DesignTypes): Addition[] {
  return owner.body.body.flatMap(member => {
    if (member.type === 'MethodDefinition') {
      const holder = member.kind === 'constructor' ? owner : member
      if (!member.value.body || !(isDecorated(member) || isDecorated(holder))) return []
      return {
        position: firstToRun(holder, member),
        entries: methodEntries(member, scope, types),
      }
    }
    const last = decoratorsOf(member).at(-1)
    return last ? { position: last.end, entries: `type: ${types.of(annotationOf(member), scope)}` } : []
  })
}

function methodEntries(method: MethodDefinition, scope: Scope, types: DesignTypes): string {
  const parameters = parametersOf(method.value).map(each => types.of(recordedTypeOf(each), scope))
  const paramtypes = `paramtypes: [${parameters.join(', ')}]`
  const { returnType, async } = method.value
  if (method.kind === 'constructor') return paramtypes
  if (method.kind === 'set') return `type: ${parameters[0]}, ${paramtypes}`
  if (method.kind === 'get') return `type: ${types.of(returnType?.typeAnnotation, scope)}, ${paramtypes}`
  const inferred = async ? 'globalThis.Promise' : 'void 0'
  const returned = returnType ? types.of(returnType.typeAnnotation, scope) : inferred
  return `type: globalThis.Function, ${paramtypes}, returntype: ${returned}`
}

/**
 * The position at which a new decorator runs before all the others, which may read the metadata. Decorators run from
 * last to first, so that is after the last decorator of the last decorated parameter, or else of `holder`.
 */
function firstToRun(holder: Class | MethodDefinition, method: MethodDefinition): number {
  return ([holder, ...parametersOf(method.value)].flatMap(decoratorsOf).at(-1) as Decorator).end
}

function decoratorsOf(node: Node): Decorator[] {
  return ('decorators' in node && node.decorators) || []
}

function isDecorated(node: Node): boolean {
  return decoratorsOf(node).length > 0 || (node.type === 'MethodDefinition' && node.value.params.some(isDecorated))
}

/** For a rest parameter, the type of each element. */
function recordedTypeOf(parameter: Node): Node | undefined {
  const type = annotationOf(parameter)
  if (parameter.type !== 'RestElement') return type
  return type?.type === 'TSArrayType' ? type.elementType : undefined
}
