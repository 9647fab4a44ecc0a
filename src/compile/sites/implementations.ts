import { dirname } from 'node:path'
import type { Node } from 'oxc-parser'
import type { Parameter, Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { remembered } from '../../metadata/remembered.js'
import type { Linker } from '../link/linker.js'
import { existsSync, readdirSync } from '../source/disk.js'
import { isRelative, isTypeScriptSource } from '../source/paths.js'
import { type Binding, type Scope, scopeOf, type Value } from '../source/scope.js'
import type { Snapshot } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'
import { annotationOf, isClass, isFunction, parametersOf, pathOf, type Signature, unwrap } from '../source/syntax.js'
import type { Declared } from '../types/declared.js'

const MOST_NAMED = 3
const MOST_SIBLINGS = 100

type Advice = Pick<Parameter, 'implementations' | 'factories'>

/**
 * Finds the classes that implement an interface and the functions that return it, for the `nothing-real` message to
 * suggest. It looks only in the test's file, the files that the test imports and the interface's folder, so it may miss
 * some.
 */
export class Implementations {
  readonly #files = new Map<Binding, SourceFile[]>()
  readonly #found = new Map<Binding, Map<string, Advice>>()

  constructor(
    private readonly main: SourceFile,
    private readonly snapshot: Snapshot,
    private readonly linker: Linker,
  ) {}

  of(type: Type | undefined): Advice {
    if (type?.kind !== 'declared') return {}
    const { binding, kind, origin } = type.declaration as Declared
    if (!binding || origin !== 'project' || kind === 'class' || kind === 'enum') return {}
    const typeArguments = type.args.slice(0, type.written).map(printType)
    const known = remembered(this.#found, binding, () => new Map<string, Advice>())
    return remembered(known, typeArguments.join(), () => this.#search(binding, typeArguments))
  }

  #search(wanted: Binding, typeArguments: readonly string[]): Advice {
    const files = remembered(this.#files, wanted, () => this.#filesNear(wanted))
    // The text is searched first, as parsing costs far more.
    const name = `(?<![\\w$])${wanted.name.replaceAll('$', '\\$')}(?![\\w$])`
    const inFiles = <T>(pattern: string, find: (file: SourceFile) => T[]) => {
      const clue = new RegExp(pattern)
      const found = files.flatMap(file => {
        const named = clue.test(file.text) ? find(file) : []
        // A suggestion quotes a name and a line, so the cached output must depend on the file that has them.
        if (named.length > 0) this.snapshot.read(file.path)
        return named
      })
      return found.length > 0 ? found.slice(0, MOST_NAMED) : undefined
    }
    return {
      implementations: inFiles(`\\b(?:implements|extends)\\b[^{]*?${name}`, file => this.#classesIn(file, wanted)),
      factories: inFiles(`\\)\\s*(?::|=>)\\s*(?:Promise<\\s*)?(?:[\\w$]+\\.)*${name}`, file =>
        this.#factoriesIn(file, wanted, typeArguments),
      ),
    }
  }

  #filesNear(wanted: Binding): SourceFile[] {
    const { main } = this
    const home = wanted.scope.file
    const imported = [...scopeOf(main).bindings.values()].flatMap(({ reference }) => reference?.specifier ?? [])
    const folder = dirname(home.path)
    const siblings = (existsSync(folder) ? readdirSync(folder) : [])
      .filter(isTypeScriptSource)
      .sort()
      .slice(0, MOST_SIBLINGS)
    const files = new Set([
      main,
      home,
      ...[...new Set(imported)].filter(isRelative).map(specifier => this.snapshot.glance(specifier, main)),
      ...siblings.map(name => this.snapshot.glance(`./${name}`, home)),
    ])
    return [...files].filter(file => file !== undefined)
  }

  /** The file's classes that implement or extend `wanted`, each written like `BankGateway (src/bank-gateway.ts:3)`. */
  #classesIn(file: SourceFile, wanted: Binding): string[] {
    const scope = scopeOf(file)
    return [...scope.bindings.values()].flatMap(({ name, value }) => {
      const node = value?.node
      if (!isClass(node) || node.abstract) return []
      const supertypes = [
        ...(node.implements ?? []).map(each => each.expression),
        ...(node.superClass ? [node.superClass] : []),
      ]
      const isOne = supertypes.some(each => this.#names(each, scope, wanted))
      return isOne ? `${name} (${file.placeOf(node.id ?? node)})` : []
    })
  }

  /** The file's functions that the test could pass to `toFactory`: they return `wanted`, and the test can name them. */
  #factoriesIn(file: SourceFile, wanted: Binding, typeArguments: readonly string[]) {
    const scope = scopeOf(file)
    const exported = new Set([...scope.exports.values()].flatMap(({ specifier, path }) => (specifier ? [] : path)))
    const isWanted = (node: Node | undefined) =>
      node?.type === 'TSTypeReference' &&
      this.#names(node.typeName, scope, wanted) &&
      typeArguments.join() === (node.typeArguments?.params ?? []).map(each => file.excerpt(each)).join()
    return [...scope.bindings.values()].flatMap(({ name, value }) => {
      const signature = value && signatureOf(value)
      if (!signature || !(file === this.main || exported.has(name))) return []
      // A function such as `withRetries(inner: Rename): Rename` needs the very object that it would provide.
      const isDecorator = parametersOf(signature).some(each => isWanted(annotationOf(each)))
      return isWanted(awaitedResultOf(signature)) && !isDecorator ? { name, at: file.placeOf(signature) } : []
    })
  }

  #names(name: Node, scope: Scope, wanted: Binding): boolean {
    const path = pathOf(name)
    const target = path && this.linker.resolve(path, scope, 'type')
    return target?.kind === 'binding' && target.binding === wanted
  }
}

/** A function's own signature, or the function type that is written on its variable. */
function signatureOf({ node, path, written }: Value): Signature | undefined {
  if (path.length > 0) return undefined
  const annotation = written && annotationOf(written)
  if (annotation?.type === 'TSFunctionType') return annotation
  const initial = node && unwrap(node)
  return isFunction(initial) ? initial : undefined
}

/** The declared result, without the `Promise` that `toFactory` awaits. */
function awaitedResultOf({ returnType }: Signature): Node | undefined {
  const result = returnType?.typeAnnotation
  const isPromise = result?.type === 'TSTypeReference' && pathOf(result.typeName)?.join() === 'Promise'
  return isPromise ? result.typeArguments?.params[0] : result
}
