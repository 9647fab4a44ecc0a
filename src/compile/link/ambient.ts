/** Declarations that no import leads to: Node's types, globals, and what augmentations add to an interface. */
import { dirname, join } from 'node:path'
import { type Binding, type Scope, scopeOf, staticPath } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import type { Linker, Target } from './linker.js'
import { mayDeclareType, referencedFiles } from './references.js'

/** `node:events` may lead to `events`, and that to a name in it. */
const MOST_DETOURS = 3

export class AmbientDeclarations {
  /** For a global, its declarations in other files. */
  readonly #globalParts = new Map<Binding, Binding[]>()
  #nodeFiles: SourceFile[] | undefined

  constructor(private readonly linker: Linker) {}

  /** What @types/node declares for an export of one of Node's modules. */
  ofNode(module: string, path: readonly string[], detours = 0): Binding | undefined {
    const index = this.#nodeIndex()
    // The index may be one for older compilers, in a folder of its own.
    const folder = index && dirname(index).replace(/[\\/]ts[\d.]+$/, '')
    const file = folder ? this.linker.snapshot.read(join(folder, `${module}.d.ts`)) : undefined
    const [scope] = [module, `node:${module}`]
      .flatMap(name => (file && scopeOf(file).ambientModules.get(name)) ?? [])
      .sort((one, other) => other.bindings.size - one.bindings.size)
    if (!scope || detours > MOST_DETOURS) return undefined
    return this.#bindingOf(this.linker.descend({ kind: 'module', scope }, path), detours + 1)
  }

  global(path: readonly string[], from: Scope | undefined): Binding | undefined {
    const name = path.at(-1) ?? ''
    const files = new Set([
      ...(path[0] === 'NodeJS' ? this.#nodeFilesDeclaring(name) : []),
      ...(from ? [from.file] : []),
      ...this.#filesDeclaring(name, path.length > 1),
    ])
    const [first, ...others] = [...files].flatMap(globalScopesOf).flatMap(scope => typeAt(scope, path) ?? [])
    if (first) this.#globalParts.set(first, others)
    return first
  }

  /** All the declarations that merge into one interface or class. */
  mergedWith(binding: Binding): Binding[] {
    const globals = this.#globalParts.get(binding)
    if (globals) return [binding, ...globals]
    const { name, scope } = binding
    if (!staticPath(binding) || !(scope.file.isDeclaration || scope.parent || scope.exports.size > 0)) return [binding]
    const augmentations = this.#filesDeclaring(name, scope.file.isInPackage).flatMap(file =>
      [...scopeOf(file).ambientModules].flatMap(([specifier, module]) => {
        const added = typeAt(module, [name])
        if (!added || added === binding) return []
        return this.#bindingOf(this.linker.resolveImport(specifier, [name], file)) === binding ? [added] : []
      }),
    )
    return [binding, ...augmentations]
  }

  #bindingOf(target: Target, detours = 0): Binding | undefined {
    if (target.kind === 'binding') return target.rest.length === 0 ? target.binding : undefined
    if (target.kind !== 'external' || target.route.code) return undefined
    return this.ofNode(target.route.specifier.replace(/^node:/, ''), target.route.path, detours)
  }

  #filesDeclaring(name: string, includesPackages: boolean): SourceFile[] {
    const { snapshot } = this.linker
    const found = [...snapshot.ambientFiles('project'), ...(includesPackages ? snapshot.ambientFiles('packages') : [])]
    const files = found.flatMap(([path, names]) => (names.includes(name) && snapshot.read(path)) || [])
    return [...new Set([snapshot.main, ...files])]
  }

  #nodeIndex(): string | undefined {
    const { snapshot } = this.linker
    return snapshot.resolve('node', snapshot.main).types
  }

  #nodeFilesDeclaring(name: string): SourceFile[] {
    const { snapshot } = this.linker
    const path = this.#nodeIndex()
    const index = path === undefined ? undefined : snapshot.read(path)
    this.#nodeFiles ??= index ? referencedFiles(index, snapshot) : []
    const isCandidate = (file: SourceFile) => mayDeclareType(file, name) && file.text.includes('namespace NodeJS')
    return this.#nodeFiles.filter(isCandidate).flatMap(file => snapshot.read(file.path) ?? [])
  }
}

function globalScopesOf(file: SourceFile): Scope[] {
  const top = scopeOf(file)
  const isScript = file.isDeclaration && !file.program.body.some(({ type }) => /^(Import|Export|TSExport)/.test(type))
  return [...(isScript ? [top] : []), ...[top, ...top.ambientModules.values()].flatMap(scope => scope.globals ?? [])]
}

function typeAt(scope: Scope, path: readonly string[]): Binding | undefined {
  const [first = '', ...rest] = path
  const binding = scope.bindings.get(first)
  if (rest.length > 0) return binding?.namespace && typeAt(binding.namespace, rest)
  return binding?.types[0] && binding
}
