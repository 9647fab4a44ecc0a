import { dirname } from 'node:path'
import type { WireAccess } from '../../metadata/wire.js'
import type { Route } from '../link/linker.js'
import { isRelative, relativePath } from '../source/paths.js'
import { scopeOf } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { bindingId } from '../types/ids.js'
import type { TypeReader } from '../types/type-reader.js'
import type { Access } from './drafts.js'
import { stringLiteral } from './text.js'

/**
 * Writes a file's _thunks_: the functions through which the injector gets at classes and factories, such as
 * `() => Pool` or `() => import('pg')`. No thunk runs until a plan needs it.
 */
export class Thunks {
  readonly #indexes = new Map<string, number>()

  constructor(
    private readonly main: SourceFile,
    private readonly reader: TypeReader,
    private readonly valueImports: ReadonlySet<string>,
    private readonly format: 'esm' | 'cjs',
  ) {}

  get code(): string {
    return [...this.#indexes.keys()].map(expression => `() => ${expression}`).join(', ')
  }

  provide(access: Access): WireAccess {
    const { file, path, route, variable, factory } = access
    const value = file === this.main.path ? path?.join('.') : factory ? undefined : this.#importOf(access)
    if (value) return { value: this.#add(value) }
    if (variable || !route?.code || (factory && file === this.main.path)) return {}
    const specifier = stringLiteral(this.#specifierFor(route, route.code))
    return { load: [this.#add(`${this.format === 'cjs' ? 'require' : 'import'}(${specifier})`), ...route.path] }
  }

  #add(expression: string): number {
    const index = this.#indexes.get(expression) ?? this.#indexes.size
    this.#indexes.set(expression, index)
    return index
  }

  /**
   * The name under which the file imports a class, if the file's own code uses that import as a value. A compiler drops
   * an import that only types use. A thunk that named it would keep it, and so change the order in which files load.
   */
  #importOf({ id, name }: Access): string | undefined {
    const spelled = this.reader.spellings.get(id)?.find(path => this.valueImports.has(path))
    if (spelled || !this.valueImports.has(name)) return spelled
    // No annotation in this file names the class, only a member of some type does, but the file may still import it.
    const target = this.reader.linker.resolve([name], scopeOf(this.main), 'value')
    return target.kind === 'binding' && target.rest.length === 0 && bindingId(target.binding) === id ? name : undefined
  }

  /**
   * A package is imported by its name if that name resolves from this file, so that the runner picks the same build of
   * the package as for every other import. Anything else is imported by a relative path.
   */
  #specifierFor({ specifier }: Route, code: string): string {
    const { main } = this
    if (specifier.startsWith('node:')) return specifier
    if (!isRelative(specifier) && this.reader.linker.snapshot.resolve(specifier, main).code === code) return specifier
    const path = relativePath(dirname(main.path), code)
    return isRelative(path) ? path : `./${path}`
  }
}
