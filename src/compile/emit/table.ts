import { isClassKind, type Parameter, type Shape, type Type } from '../../metadata/model.js'
import { PROMISE_METHODS } from '../../metadata/shapes.js'
import type { WireDeclaration, WireParameter, WireSite, WireTable, WireType } from '../../metadata/wire.js'
import type { Site } from '../sites/sites.js'
import { isPlain, sizeOf } from '../types/basics.js'
import type { Declared } from '../types/declared.js'
import { awaitedOf, hasMethods } from '../types/meaning.js'
import { type Detail, outlineOf, outlineOfShape } from '../types/outline.js'
import type { TypeReader } from '../types/type-reader.js'
import { Budgets, libraryOf, NEAR } from './budgets.js'
import { type Reach, TypeWriter } from './type-writer.js'

/** Steps from the file: a service, a service that it holds, and so on. */
const FARTHEST_MEMBER = 4
/** For a chain of calls, and for aliases. */
const FARTHEST = 12
/** An alias this small is written whatever is left of the budget, as it tells a primitive from something to mock. */
const SMALL_ALIAS = 200
/** For a member's name and the reference to its type. */
const BYTES_PER_MEMBER = 20

/** What a site or a declaration refers to. */
interface Referrer extends Reach {
  /** Whether a package refers to it. No class is ever built for that alone. */
  readonly isInPackage?: boolean
  readonly library?: string | undefined
  readonly scoped: Set<Entry>
}

export interface Entry {
  readonly index: number
  readonly declaration: Declared
  readonly wire: WireDeclaration
  readonly scoped: Set<Entry>
  distance: number
  library: string | undefined
  as: Reach['as']
  wantsMembers: boolean
  isAsked: boolean
  isSampled: boolean
  isLoadable: boolean
}

/** Writes one file's sites, then the declarations that they reach, nearest first. */
export class Table {
  readonly entries: Entry[] = []
  readonly sites: WireSite[] = []
  readonly #byDeclaration = new Map<Declared, Entry>()
  readonly #referrers: Referrer[] = []
  /** The entries to describe, by distance. One that turns out nearer or more wanted is described again. */
  readonly #pending = Array.from({ length: FARTHEST + 1 }, () => new Set<Entry>())
  readonly #writer = new TypeWriter<Referrer>((declaration, from) => this.#entry(declaration, from).index)
  #budgets = new Budgets()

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

  get wire(): WireTable {
    return { declarations: this.entries.map(entry => entry.wire), sites: this.sites, types: this.#writer.types }
  }

  /** The entries whose classes and factories the injector may need. */
  get loadable(): Entry[] {
    return this.entries.filter(entry => entry.isLoadable)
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
    const from: Referrer = { distance: 0, as: 'member', asks: !!site.asks, isSampled: site.samples, scoped: new Set() }
    // A class's own members and supertypes are needed less often than its dependencies', and a package's hardly ever.
    const aside: Referrer = site.kind === 'class' ? { ...from, distance: 1 } : from
    const named: Referrer = { ...from, as: 'name', distance: FARTHEST_MEMBER + 1 }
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
      facts: site.facts,
      variable: site.variable,
    })
  }

  /** Its arguments are filled into an inherited constructor, so they need their members where it does not. */
  #supertype(type: Type, named: Referrer, from: Referrer): WireType {
    if (type.kind !== 'declared') return this.#type(type, named)
    return [
      'declared',
      this.#entry(type.declaration as Declared, named).index,
      ...type.args.map(each => this.#type(each, from)),
    ]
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
        library: undefined,
        as: 'name',
        wantsMembers: false,
        isAsked: false,
        isSampled: false,
        isLoadable: false,
      }
      this.entries.push(entry)
      this.#byDeclaration.set(declaration, entry)
    }
    const wantsMembers = entry.wantsMembers || isWanted(declaration, from)
    const as = entry.as === 'member' || from.as === 'name' ? entry.as : from.as
    const isSampled = entry.isSampled || (!!from.isSampled && from.as === 'member')
    const isAsked = entry.isAsked || from.asks
    const hasChanged =
      wantsMembers !== entry.wantsMembers ||
      as !== entry.as ||
      isSampled !== entry.isSampled ||
      isAsked !== entry.isAsked
    if (from.distance < entry.distance) entry.library = libraryOf(declaration, from.library)
    if (hasChanged || from.distance < entry.distance) {
      this.#pending[entry.distance]?.delete(entry)
      Object.assign(entry, { wantsMembers, as, isSampled, isAsked, distance: Math.min(entry.distance, from.distance) })
      this.#pending[entry.distance]?.add(entry)
    }
    entry.isLoadable ||= !from.isInPackage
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
    const { declaration, wire, distance, wantsMembers } = entry
    const { aliased } = declaration
    if (aliased?.kind === 'declared' && (aliased.declaration as Declared).isResult) {
      // One service under two names: the members are written once, with the unnamed one.
      wire.aliased = this.#type(aliased, { ...referrerOf(entry), distance, as: entry.as })
      wire.isNamedResult = true
      return
    }
    const budget = this.#budgets.of(entry)
    const { size } = this.#writer
    let spent = 0
    if (aliased && (wantsMembers || aliased.kind !== 'object')) {
      const isSmall = isPlain(aliased) && sizeOf(aliased) <= SMALL_ALIAS
      if (isSmall || wire.aliased !== undefined || budget.bytesLeft > 0) {
        const isNew = wire.aliased === undefined
        const from = referrerOf(entry)
        wire.aliased = this.#type(
          aliased,
          aliased.kind === 'object' ? from : { ...from, distance, as: entry.as },
          detailOf(entry),
        )
        if (isNew) spent += JSON.stringify(wire.aliased).length
      }
    }
    if (wantsMembers && distance <= 1 && entry.as === 'member') this.#addParameters(entry)
    const shape = wantsMembers && aliased?.kind !== 'object' ? declaration.shape : undefined
    if (shape) {
      const cost = shape.members.length * BYTES_PER_MEMBER
      const written =
        wire.shape?.members.length === shape.members.length || cost <= budget.bytesLeft ? shape : awaitablePart(shape)
      if (written && !wire.shape) spent += cost
      wire.shape = written && this.#writer.members(outlineOfShape(written, detailOf(entry)), referrerOf(entry))
    }
    budget.bytesLeft -= spent + this.#writer.size - size
    const isLeftOut = wire.shape ? wire.shape.members.length !== shape?.members.length : wire.aliased === undefined
    wire.hasMethods = (isLeftOut && entry.as !== 'name' && hasMethods(typeOf(declaration))) || undefined
  }

  /** A class that is known only by its declaration file has no metadata of its own to give them. */
  #addParameters(entry: Entry): void {
    const { declaration, wire } = entry
    if (wire.parameters || !isClassKind(declaration) || !declaration.scope) return
    if (!declaration.scope.file.isDeclaration && !declaration.route) return
    // Only a class that the project extends is likely to be built, and so to need mocks of these.
    const as = entry.distance > FARTHEST_MEMBER ? 'member' : 'name'
    const from: Referrer = { ...referrerOf(entry), distance: 1, as, isInPackage: false }
    wire.parameters = this.reader.parameters.ofDeclaredClass(declaration)?.map(each => this.#parameter(each, from))
  }

  /** A factory has no metadata of its own, so it gets here what a class would get in its file, budget included. */
  #addFactoryParameters({ declaration, wire, scoped }: Entry): void {
    if (!wire.factory) return
    this.#budgets = new Budgets()
    const from: Referrer = { distance: 0, as: 'member', asks: false, scoped }
    wire.factory.parameters = declaration.source?.parameters()?.map(each => this.#parameter(each, from))
    this.#describePending()
  }

  #parameter(parameter: Parameter, from: Referrer): WireParameter {
    return {
      name: parameter.name,
      type: parameter.type && this.#type(parameter.type, from),
      optional: parameter.optional || undefined,
      hasDefault: parameter.hasDefault || undefined,
      rest: parameter.rest || undefined,
      decorators: orNothing(parameter.decorators),
      implementations: parameter.implementations,
      factories: parameter.factories,
      listedAs: parameter.listedAs,
      at: parameter.at,
    }
  }

  #type(type: Type, from: Referrer, detail: Detail = from.isSampled ? 'sampled' : 'key'): WireType {
    return this.#writer.type(outlineOf(type, detail), from)
  }
}

function typeOf(declaration: Declared): Type {
  return { kind: 'declared', declaration, args: [] }
}

function isWanted(declaration: Declared, { as, distance, isSampled, isInPackage }: Referrer): boolean {
  const isOwn = declaration.origin === 'project'
  if (distance > FARTHEST) return false
  if (as === 'name') return isOwn && distance <= FARTHEST_MEMBER
  const farthest = as === 'result' || (isInPackage && !isOwn) ? NEAR : FARTHEST_MEMBER
  if (isSampled || distance <= farthest || (as === 'result' && hasMethods(typeOf(declaration)))) return true
  // Without its members, a dictionary would have every key.
  return declaration.shape?.index !== undefined
}

/** A bag of dependencies, and data that is sampled, count as no step: their members are needed at any depth. */
function referrerOf({ distance, declaration, library, scoped, as, isAsked, isSampled }: Entry): Referrer {
  const isOwn = declaration.origin === 'project'
  const isData = !hasMethods(typeOf(declaration))
  const isStep = as !== 'member' || !(isOwn || isSampled) || !isData
  return {
    distance: isStep ? distance + 1 : distance,
    as: (as === 'name' && !isOwn) || (as === 'result' && isData) ? as : 'member',
    asks: isAsked && !declaration.isResult && !isClassKind(declaration),
    isSampled: isSampled && (isOwn || !isStep),
    isInPackage: !isOwn,
    library,
    scoped,
  }
}

/** Members are keys where a test may name them: in the project's types, and in a package's bag or alias that is asked for. */
function detailOf({ declaration, isSampled, as, distance }: Entry): Detail {
  const isWhole =
    declaration.origin === 'project' || ((isSampled || distance === 0) && !hasMethods(typeOf(declaration)))
  if (isWhole && isSampled) return 'sampled'
  return isWhole && as === 'member' ? 'key' : 'member'
}

/** What a result resolves to is written whatever is left of the budget, as a mock in its place would be a wrong value. */
function awaitablePart(shape: Shape): Shape | undefined {
  if (!awaitedOf({ kind: 'object', shape, text: '' })) return undefined
  return { members: shape.members.filter(({ name }) => PROMISE_METHODS.includes(name)), open: true }
}

function orNothing<T>(list: readonly T[] | undefined): readonly T[] | undefined {
  return list?.length ? list : undefined
}
