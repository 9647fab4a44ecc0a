import type { Parameter, Shape, Type } from '../../inject/metadata/model.js'
import type { WireDeclaration, WireParameter, WireShape, WireSite, WireType } from '../../inject/metadata/wire.js'
import type { Site } from '../sites/sites.js'
import { bounded, sizeOf, typesIn } from '../types/basics.js'
import { type Declared, isClassKind } from '../types/declared.js'
import type { TypeReader } from '../types/type-reader.js'

/** How many types may be written for the members of what the file names itself, and for all that lies beyond. */
const BUDGET = { named: 12_000, beyond: 2500 }
/** Steps from the file: a bag in a bag in a bag, its services, and what those return. */
const FARTHEST_SHAPE = 4
const FARTHEST_ALIAS = 12
/** An alias this small is written whatever is left of the budget, as it tells a primitive from something to mock. */
const SMALL_ALIAS = 200

/** What a site or a declaration refers to. */
interface Referrer {
  readonly distance: number
  /** Whether it is the project's own. What only packages refer to is named, but its members are left out. */
  readonly isOwn: boolean
  readonly scoped: Set<Entry>
}

export interface Entry {
  readonly index: number
  readonly declaration: Declared
  readonly wire: WireDeclaration
  readonly scoped: Set<Entry>
  distance: number
  isWanted: boolean
}

/** Writes one file's sites, then the declarations that they reach, nearest first. */
export class Table {
  readonly entries: Entry[] = []
  readonly sites: WireSite[] = []
  readonly #byDeclaration = new Map<Declared, Entry>()
  readonly #referrers: Referrer[] = []
  readonly #budget = { ...BUDGET }

  constructor(
    sites: readonly Site[],
    private readonly reader: TypeReader,
  ) {
    for (const site of sites) this.#addSite(site)
    // Describing an entry adds others, which are farther; only the sites' own are out of order.
    const first = this.entries.toSorted((one, other) => one.distance - other.distance)
    for (const entry of first) this.#describe(entry)
    for (let index = first.length; index < this.entries.length; index++) this.#describe(this.entries[index] as Entry)
  }

  /** The function-local classes that a site's types lead to. */
  localClassesOf(site: number): Entry[] {
    const reached = new Set(this.#referrers[site]?.scoped)
    for (const entry of reached) for (const next of entry.scoped) reached.add(next)
    return [...reached].filter(entry => entry.declaration.local)
  }

  #addSite(site: Site): void {
    const from: Referrer = { distance: 0, isOwn: true, scoped: new Set() }
    // A class's own members and supertypes are needed less often than its dependencies', and a package's hardly ever.
    const aside: Referrer = site.kind === 'class' ? { ...from, distance: 1 } : from
    const named: Referrer = { ...from, distance: FARTHEST_SHAPE + 1 }
    this.#referrers.push(from)
    if (site.base?.kind === 'declared') this.#addParameters(this.#entry(site.base.declaration as Declared, named))
    this.sites.push({
      at: site.at,
      declaration: site.declaration && this.#entry(site.declaration, aside).index,
      parameters: site.parameters?.map(each => this.#parameter(each, from)),
      typeArgument: site.typeArgument && this.#type(site.typeArgument, from),
      constructorAccess: site.constructorAccess,
      base: site.base && this.#supertype(site.base, named, from),
      interfaces: orNothing(site.interfaces?.map(each => this.#supertype(each, named, aside))),
      decorators: orNothing(site.decorators),
      fields: orNothing(site.fields?.map(each => this.#parameter(each, from))),
    })
  }

  /** Its arguments are filled into an inherited constructor, so they need their members where it does not. */
  #supertype(type: Type, named: Referrer, from: Referrer): WireType {
    if (type.kind !== 'declared') return this.#type(type, named)
    return ['declared', this.#entry(type.declaration as Declared, named).index, ...this.#types(type.args, from)]
  }

  #entry(declaration: Declared, from: Referrer): Entry {
    let entry = this.#byDeclaration.get(declaration)
    if (!entry) {
      const { id, name, kind, origin, typeParameters, local, scoped } = declaration
      const wire: WireDeclaration = {
        id,
        name,
        kind,
        origin: origin === 'project' ? undefined : origin,
        typeParameters: orNothing(typeParameters),
        decorated: declaration.decorated || undefined,
        local: local || undefined,
        scoped: scoped || undefined,
      }
      entry = {
        index: this.entries.length,
        declaration,
        wire,
        scoped: new Set(),
        distance: from.distance,
        isWanted: false,
      }
      this.entries.push(entry)
      this.#byDeclaration.set(declaration, entry)
    }
    entry.distance = Math.min(entry.distance, from.distance)
    entry.isWanted ||= from.isOwn || declaration.origin === 'project'
    if (declaration.scoped) from.scoped.add(entry)
    return entry
  }

  #describe(entry: Entry): void {
    const { declaration, wire, distance } = entry
    if (distance > FARTHEST_ALIAS) return
    const from = referrerOf(entry)
    const wantsMembers = entry.isWanted && distance <= FARTHEST_SHAPE
    const { aliased } = declaration
    if (aliased && (wantsMembers || aliased.kind !== 'object')) {
      const whole = bounded(aliased)
      const isSmall = whole && isPlain(whole) && sizeOf(whole) <= SMALL_ALIAS
      if (whole && (isSmall || this.#spend(distance, [whole]))) wire.aliased = this.#type(whole, from)
    }
    if (!wantsMembers) return
    if (distance <= 1) this.#addParameters(entry)
    const shape = aliased?.kind === 'object' ? undefined : declaration.shape
    // Counting the members first saves reading the types of those that cannot fit.
    if (shape && shape.members.length <= this.#budget[purse(distance)] && this.#spend(distance, typesIn(shape))) {
      wire.shape = this.#shape(shape, from)
    }
  }

  /** A class that is known only by its declaration file has no metadata of its own to give them. */
  #addParameters(entry: Entry): void {
    const { declaration, wire } = entry
    if (wire.parameters || !isClassKind(declaration) || !declaration.scope) return
    if (!declaration.scope.file.isDeclaration && !declaration.route) return
    const from = { ...referrerOf(entry), distance: 1, isOwn: entry.distance > FARTHEST_SHAPE }
    wire.parameters = this.reader.parameters.ofDeclaredClass(declaration)?.map(each => this.#parameter(each, from))
  }

  #spend(distance: number, types: readonly Type[]): boolean {
    const cost = types.reduce((sum, type) => sum + sizeOf(type), 0)
    if (cost > this.#budget[purse(distance)]) return false
    this.#budget[purse(distance)] -= cost
    return true
  }

  #parameter(parameter: Parameter, from: Referrer): WireParameter {
    return {
      name: parameter.name,
      type: parameter.type && this.#type(parameter.type, from),
      optional: parameter.optional || undefined,
      hasDefault: parameter.hasDefault || undefined,
      rest: parameter.rest || undefined,
      decorators: orNothing(parameter.decorators),
      at: parameter.at,
    }
  }

  #shape({ members, call, open }: Shape, from: Referrer): WireShape {
    return {
      members: members.map(({ name, type, optional }) =>
        optional ? [name, this.#type(type, from), 1] : [name, this.#type(type, from)],
      ),
      call: call && this.#type(call, from),
      open: open || undefined,
    }
  }

  #types(types: readonly Type[], from: Referrer): WireType[] {
    return types.map(type => this.#type(type, from))
  }

  #type(type: Type, from: Referrer): WireType {
    switch (type.kind) {
      case 'declared': {
        const { index } = this.#entry(type.declaration as Declared, from)
        return type.args.length === 0 ? index : ['declared', index, ...this.#types(type.args, from)]
      }
      case 'marker':
        return ['marker', type.marker, ...this.#types(type.args, from)]
      case 'builtin':
        return ['builtin', type.name]
      case 'primitive':
        return type.name
      case 'literal':
        return ['literal', type.value]
      case 'union':
      case 'tuple':
        return [type.kind, ...this.#types(type.of, from)]
      case 'array':
      case 'set':
      case 'promise':
        return [type.kind, this.#type(type.of, from)]
      case 'map':
        return ['map', this.#type(type.key, from), this.#type(type.of, from)]
      case 'object': {
        const shape = this.#shape(type.shape, from)
        if (!type.picked) return ['object', shape, type.text]
        return ['object', shape, type.text, this.#type(type.picked, { ...from, distance: FARTHEST_SHAPE + 1 })]
      }
      case 'function':
        return ['function', this.#type(type.returns, from), type.text]
      case 'parameter':
        return ['parameter', type.name]
      case 'unreadable':
        return ['unreadable', type.text, type.reason]
      case 'this':
      case 'runner-argument':
        return [type.kind]
      case 'value':
        throw new TypeError('A key that is a value cannot come from a type annotation')
    }
  }
}

function referrerOf({ distance, declaration, scoped }: Entry): Referrer {
  return { distance: distance + 1, isOwn: declaration.origin === 'project', scoped }
}

function purse(distance: number): keyof typeof BUDGET {
  return distance === 0 ? 'named' : 'beyond'
}

function isPlain(type: Type): boolean {
  return type.kind === 'union' ? type.of.every(isPlain) : type.kind === 'primitive' || type.kind === 'literal'
}

function orNothing<T>(list: readonly T[] | undefined): readonly T[] | undefined {
  return list?.length ? list : undefined
}
