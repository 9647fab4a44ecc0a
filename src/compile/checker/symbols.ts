/**
 * Gives the checker's classes, interfaces, aliases and enums the same ids as compile/types gives them from the syntax.
 * So a type is one key, whether an annotation names it or the checker finds it.
 */
import type { Declaration } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { isInPackage, packageOfPath } from '../source/paths.js'
import { isClass } from '../source/syntax.js'
import type { Declared } from '../types/declared.js'
import { globalDeclaration, isNodeModule, nodeDeclaration } from '../types/foreign.js'
import { idInModule } from '../types/ids.js'
import type { Annotations } from './annotations.js'
import { type AnyNode, declarationOf } from './nodes.js'
import { SyntaxKind, type TsSymbol, ts } from './typescript.js'

export class Symbols {
  readonly #declared = new Map<TsSymbol, Declared | null>()

  constructor(private readonly annotations: Annotations) {}

  /** A symbol's declaration. Undefined for a symbol that declares no type, such as that of an object literal. */
  declared(symbol: TsSymbol | undefined): Declared | undefined {
    return (symbol && remembered(this.#declared, symbol, () => this.#declare(symbol) ?? null)) ?? undefined
  }

  /** The name of a global type, such as `Promise`. Undefined for any other symbol. */
  globalName(symbol: TsSymbol | undefined): string | undefined {
    const declared = this.declared(symbol)
    return declared?.id.startsWith('global#') ? declared.name : undefined
  }

  #declare(symbol: TsSymbol): Declared | undefined {
    const handles = symbol.declarations.filter(({ kind }) => kindOf(kind))
    const node: AnyNode | undefined = (handles.find(({ kind }) => kindOf(kind) === 'class') ?? handles[0])?.resolve()
    if (!node) return undefined
    const { holder, path } = pathOf(node)
    const { annotations } = this
    const isOwn = kindOf(node.kind) === 'class' ? annotations.isInProject(node) : annotations.isHandWritten(node)
    if (holder === undefined && isOwn) return this.#inProject(node)

    const file = this.annotations.pathOf(node)
    const named = this.#nameOf(node, file, holder, path)
    const place = { file, start: node.getStart(), end: node.end }
    const typeParameters = Array.from(node.typeParameters ?? [], each => each.name?.text ?? '')
    const question = { about: 'declaration', place, key: named.id, homes: [file] } as const
    // The syntax cannot see a global's declaration, and so calls a global alias an interface. Take the real kind from
    // the checker.
    const kind = named.kind === 'interface' ? (kindOf(node.kind) ?? named.kind) : named.kind
    const generated = named.origin === 'project' && !annotations.isHandWritten(node)
    return { ...named, kind: kind === 'class' ? named.kind : kind, generated, typeParameters, question }
  }

  #nameOf(node: AnyNode, file: string, holder: string | typeof GLOBAL | undefined, path: string[]) {
    const name = path.at(-1) ?? 'default'
    if (holder === GLOBAL) return globalDeclaration(path)
    if (holder && isNodeModule(holder) && packageOfPath(file) === '@types/node') return nodeDeclaration(holder, [name])
    const isAbstract = (node.modifierFlags ?? 0) & ts.ModifierFlags.Abstract
    const qualified = path.join('.')
    const { snapshot } = this.annotations.reader.linker
    return {
      id: holder ? idInModule(holder, qualified) : `${snapshot.nameOf(file)}#${qualified}`,
      name,
      kind: isAbstract ? 'abstract-class' : (kindOf(node.kind) as Declaration['kind']),
      origin: isInPackage(snapshot.nameOf(file)) ? 'package' : 'project',
    } as const
  }

  /**
   * Reads one of the project's declarations from oxc's tree, which also shows a class's decorators, how its file
   * exports it, and which function it is local to.
   */
  #inProject(declaration: AnyNode): Declared | undefined {
    const { declarations } = this.annotations.reader
    const { node, scope } = this.annotations.locate(declaration, ({ type }) => DECLARES_TYPE.test(type)) ?? {}
    if (!node || !scope) return undefined
    if (isClass(node)) return declarations.ofClass(node, scope)
    const binding = scope.lookup(declaration.name?.text ?? '', 'type')
    return binding?.types[0] && declarations.ofBinding(binding)
  }
}

const DECLARES_TYPE = /^(Class(Declaration|Expression)|TS(Interface|TypeAlias|Enum)Declaration)$/
const GLOBAL = Symbol()

function kindOf(kind: number): Declaration['kind'] | undefined {
  if (kind === SyntaxKind.ClassDeclaration || kind === SyntaxKind.ClassExpression) return 'class'
  if (kind === SyntaxKind.InterfaceDeclaration) return 'interface'
  if (kind === SyntaxKind.TypeAliasDeclaration) return 'alias'
  return kind === SyntaxKind.EnumDeclaration ? 'enum' : undefined
}

/**
 * `path` is the namespaces around a declaration, and then its name: `['Shop', 'Till']`. `holder` is the name of the
 * `declare module` that it is in, or `GLOBAL` for a global, and undefined if it belongs to its file.
 */
function pathOf(node: AnyNode): { holder: string | typeof GLOBAL | undefined; path: string[] } {
  const path = [node.name?.text ?? 'default']
  for (let outer: AnyNode = node.parent; outer.kind !== SyntaxKind.SourceFile; outer = outer.parent) {
    const name = outer.kind === SyntaxKind.ModuleDeclaration ? outer.name : undefined
    if (name?.kind === SyntaxKind.StringLiteral) return { holder: name.text, path }
    if (name?.text === 'global') return { holder: GLOBAL, path }
    if (name) path.unshift(name.text ?? '')
  }
  const file = node.getSourceFile()
  return { holder: file.isDeclarationFile && !file.externalModuleIndicator ? GLOBAL : undefined, path }
}

/** Whether a type parameter belongs to a class, interface or alias, so that the run time can fill it in. */
export function isOfDeclaration(typeParameter: TsSymbol | undefined): boolean {
  const node = declarationOf(typeParameter)
  return node?.kind === SyntaxKind.TypeParameter && kindOf(node.parent.kind) !== undefined
}
