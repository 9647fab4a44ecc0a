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
  /** Whether a real object may be asked for through it, for which a factory's result needs its factory. */
  readonly asks: boolean
  readonly scoped: Set<Entry>
}

export interface Entry {
  readonly index: number
  readonly declaration: Declared
  readonly wire: WireDeclaration
  readonly scoped: Set<Entry>
  distance: number
  isWanted: boolean
  isAsked: boolean
}

/** Writes one file's sites, then the declarations that they reach, nearest first. */
export class Table {
  readonly entries: Entry[] = []
  readonly sites: WireSite[] = []
  readonly #byDeclaration = new Map<Declared, Entry>()
  readonly #referrers: Referrer[] = []
  /** The entries to describe, by distance. One that turns out nearer or more wanted is described again. */
  readonly #pending = Array.from({ length: FARTHEST_ALIAS + 1 }, () => new Set<Entry>())
  #budget = { ...BUDGET }

  constructor(
    sites: readonly Site[],
    private readonly reader: TypeReader,
  ) {
    for (const site of sites) this.#addSite(site)
    this.#describePending()
    const added = new Set<Entry>()
    const isDue = (entry: Entry) => entry.isAsked && entry.wire.factory && !added.has(entry)
    for (let entry = this.entries.find(isDue); entry; entry = this.entries.find(isDue)) {
      added.add(entry)
      this.#addFactoryParameters(entry)
    }
  }

  /** The function-local classes and factories that a site's types lead to. */
  localsOf(site: number): Entry[] {
    const reached = new Set(this.#referrers[site]?.scoped)
    for (const entry of reached) for (const next of entry.scoped) reached.add(next)
    return [...reached].filter(
      entry => entry.declaration.local || (entry.wire.factory?.parameters && entry.declaration.scoped),
    )
  }

  #addSite(site: Site): void {
    const from: Referrer = { distance: 0, isOwn: true, asks: !!site.asks, scoped: new Set() }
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
      const { id, name, kind, origin, typeParameters, local, scoped, source } = declaration
      const wire: WireDeclaration = {
        id,
        name,
        kind,
        origin: origin === 'project' ? undefined : origin,
        typeParameters: orNothing(typeParameters),
        decorated: declaration.decorated || undefined,
        local: local || undefined,
        scoped: scoped || undefined,
        factory: source && { name: source.name, at: source.at, awaited: source.awaited || undefined },
      }
      entry = {
        index: this.entries.length,
        declaration,
        wire,
        scoped: new Set(),
        distance: Number.POSITIVE_INFINITY,
        isWanted: false,
        isAsked: false,
      }
      this.entries.push(entry)
      this.#byDeclaration.set(declaration, entry)
    }
    const isWanted = from.isOwn || declaration.origin === 'project'
    if (from.distance < entry.distance || (isWanted && !entry.isWanted) || (from.asks && !entry.isAsked)) {
      this.#pending[entry.distance]?.delete(entry)
      entry.distance = Math.min(entry.distance, from.distance)
      entry.isWanted ||= isWanted
      entry.isAsked ||= from.asks
      this.#pending[entry.distance]?.add(entry)
    }
    if (declaration.scoped) from.scoped.add(entry)
    return entry
  }

  #describePending(): void {
    for (;;) {
      const nearest = this.#pending.find(entries => entries.size > 0)
      const [entry] = nearest ?? []
      if (!entry) return
      nearest?.delete(entry)
      this.#describe(entry)
    }
  }

  #describe(entry: Entry): void {
    const { declaration, wire, distance } = entry
    const from = referrerOf(entry)
    const wantsMembers = entry.isWanted && distance <= FARTHEST_SHAPE
    const { aliased } = declaration
    if (aliased?.kind === 'declared' && (aliased.declaration as Declared).isResult) {
      // One service under two names: the members are written once, with the unnamed one.
      wire.aliased = this.#type(bounded(aliased) ?? { ...aliased, args: [] }, {
        ...from,
        distance,
        isOwn: entry.isWanted,
      })
      wire.isNamedResult = true
      return
    }
    if (aliased && (wantsMembers || aliased.kind !== 'object')) {
      const whole = bounded(aliased)
      const isSmall = whole && isPlain(whole) && sizeOf(whole) <= SMALL_ALIAS
      if (whole && (isSmall || wire.aliased !== undefined || this.#spend(distance, [whole])))
        wire.aliased = this.#type(whole, from)
    }
    if (!wantsMembers) return
    if (distance <= 1) this.#addParameters(entry)
    const shape = aliased?.kind === 'object' ? undefined : declaration.shape
    // Counting the members first saves reading the types of those that cannot fit.
    const fits = ({ members }: Shape) => members.length <= this.#budget[budgetAt(distance)]
    if (shape && (wire.shape || (fits(shape) && this.#spend(distance, typesIn(shape))))) {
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

  /** A factory has no metadata of its own, so it gets here what a class would get in its file, budget included. */
  #addFactoryParameters({ declaration, wire, scoped }: Entry): void {
    if (!wire.factory) return
    this.#budget = { ...BUDGET }
    const from: Referrer = { distance: 0, isOwn: true, asks: false, scoped }
    wire.factory.parameters = declaration.source?.parameters()?.map(each => this.#parameter(each, from))
    this.#describePending()
  }

  #spend(distance: number, types: readonly Type[]): boolean {
    const cost = types.reduce((sum, type) => sum + sizeOf(type), 0)
    if (cost > this.#budget[budgetAt(distance)]) return false
    this.#budget[budgetAt(distance)] -= cost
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
      case 'marker': {
        const asks = type.marker === 'Spied' || (from.asks && type.marker !== 'Mocked')
        return ['marker', type.marker, ...this.#types(type.args, { ...from, asks })]
      }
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
        const shape = this.#shape(type.shape, type.picked?.kind === 'declared' ? { ...from, asks: false } : from)
        if (!type.picked) return ['object', shape, type.text]
        return ['object', shape, type.text, this.#type(type.picked, from)]
      }
      case 'function':
        return ['function', this.#type(type.returns, { ...from, asks: false }), type.text]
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

function referrerOf({ distance, declaration, scoped, isAsked }: Entry): Referrer {
  const asks = isAsked && !declaration.isResult && !isClassKind(declaration)
  return { distance: distance + 1, isOwn: declaration.origin === 'project', asks, scoped }
}

function budgetAt(distance: number): keyof typeof BUDGET {
  return distance === 0 ? 'named' : 'beyond'
}

function isPlain(type: Type): boolean {
  return type.kind === 'union' ? type.of.every(isPlain) : type.kind === 'primitive' || type.kind === 'literal'
}

function orNothing<T>(list: readonly T[] | undefined): readonly T[] | undefined {
  return list?.length ? list : undefined
}
