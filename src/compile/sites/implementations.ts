import { dirname } from 'node:path'
import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import type { Linker } from '../link/linker.js'
import { existsSync, readdirSync } from '../source/disk.js'
import { isRelative, isTypeScriptSource } from '../source/paths.js'
import { type Binding, scopeOf } from '../source/scope.js'
import type { Snapshot } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'
import { isClass, pathOf } from '../source/syntax.js'
import type { Declared } from '../types/declared.js'

const MOST_NAMED = 3
const MOST_SIBLINGS = 100

/** Looks near a test and near an interface for classes that implement it, for a message to suggest. It may miss some. */
export class Implementations {
  readonly #found = new Map<Binding, string[]>()

  constructor(
    private readonly snapshot: Snapshot,
    private readonly linker: Linker,
  ) {}

  /** Each like `BankGateway (src/bank-gateway.ts:3)`. */
  of(type: Type | undefined): string[] | undefined {
    if (type?.kind !== 'declared') return undefined
    const { binding, kind, origin } = type.declaration as Declared
    if (!binding || origin !== 'project' || kind === 'class' || kind === 'enum') return undefined
    const found = remembered(this.#found, binding, () => this.#search(binding))
    return found.length > 0 ? found : undefined
  }

  #search(wanted: Binding): string[] {
    const { main } = this.snapshot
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
    // The text is searched first, as parsing costs far more.
    const clause = new RegExp(
      `\\b(?:implements|extends)\\b[^{]*?(?<![\\w$])${wanted.name.replaceAll('$', '\\$')}(?![\\w$])`,
    )
    return [...files]
      .flatMap(file => (file && clause.test(file.text) ? this.#classesIn(file, wanted) : []))
      .slice(0, MOST_NAMED)
  }

  #classesIn(file: SourceFile, wanted: Binding): string[] {
    const scope = scopeOf(file)
    return [...scope.bindings.values()].flatMap(({ name, value }) => {
      const node = value?.node
      if (!isClass(node) || node.abstract) return []
      const supertypes = [
        ...(node.implements ?? []).map(each => each.expression),
        ...(node.superClass ? [node.superClass] : []),
      ]
      const targets = supertypes.map(pathOf).map(path => path && this.linker.resolve(path, scope, 'type'))
      const isOne = targets.some(target => target?.kind === 'binding' && target.binding === wanted)
      return isOne ? `${name} (${file.placeOf(node.id ?? node)})` : []
    })
  }
}
