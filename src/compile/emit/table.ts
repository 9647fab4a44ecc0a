import type { Parameter, Type } from '../../metadata/model.js'
import type { WireAccess, WireParameter, WireSite, WireTable } from '../../metadata/wire.js'
import type { Chunks, StoredNode } from '../cache/chunks.js'
import type { Site } from '../sites/sites.js'
import { partsOf } from '../types/basics.js'
import type { Declared } from '../types/declared.js'
import type { TypeReader } from '../types/type-reader.js'
import type { Access, Address, Asked, Draft } from './drafts.js'
import type { Inquiry } from './inquiry.js'
import { NodeList } from './node-list.js'
import type { Thunks } from './thunks.js'
import { TypeWriter } from './type-writer.js'

/** Stands for the table itself in an `Address`, in the place of a chunk's digest. */
const OWN = ''

/**
 * How many classes deep the table looks for classes to load. A test may name a member of a mock, or a member of that
 * member. A class that lies deeper is never built for this file.
 */
const FARTHEST_CLASS = 2

/**
 * Builds a file's `WireTable`: its sites, the keys that the sites name, links to the descriptions of those types, and
 * the way to load each class and factory among them.
 */
export class Table {
  readonly sites: WireSite[] = []
  readonly #access: Record<string, WireAccess> = {}
  readonly #open: [slot: Asked, index: number][] = []
  readonly #nodes = new NodeList((slot, index) => this.#open.push([slot as Asked, index]))
  readonly #writer: TypeWriter
  /** For each site, its leads: the nodes through which a class or factory may be reached. */
  readonly #leads: Set<number>[] = []
  /** The leads of the parameters of each factory whose result a site asks for, by the id of that result. */
  readonly #factories = new Map<string, Set<number>>()
  readonly #hasLocals: boolean

  constructor(
    sites: readonly Site[],
    reader: TypeReader,
    private readonly inquiry: Inquiry,
    private readonly chunks: Chunks,
    thunks: Thunks,
  ) {
    this.#writer = new TypeWriter(reader)
    const asked = new Set<number>()
    for (const site of sites) this.#addSite(site, asked)
    this.#answer()
    // Only a factory whose result is asked for is ever called, so only its parameters are read.
    for (const access of this.#reach(asked, 0)) if (access.factory) this.#addFactory(access)
    this.#answer()

    const reached = this.#reach(
      [...this.#leads, ...this.#factories.values()].flatMap(leads => [...leads]),
      FARTHEST_CLASS,
    )
    for (const access of reached) {
      if (access.factory && !this.#factories.has(access.id)) continue
      this.#access[access.id] = { ...this.#access[access.id], ...thunks.provide(access) }
    }
    this.#hasLocals = reached.some(access => access.variable)
  }

  get wire(): WireTable {
    return { sites: this.sites, nodes: this.#nodes.nodes.map(node => node.wire), access: this.#access }
  }

  /** The digests of the chunks that the table links to. */
  get links(): string[] {
    return this.#nodes.links
  }

  /** The function-local classes and factories that a site's types lead to. */
  localsOf(site: number): Access[] {
    const reached = this.#hasLocals ? this.#reach(this.#leads[site] ?? [], Number.POSITIVE_INFINITY, true) : []
    return reached.filter(({ id, variable, factory }) => variable && (!factory || this.#factories.has(id)))
  }

  #addSite(site: Site, asked: Set<number>): void {
    const writer = this.#writer
    const leads = new Set<number>()
    const write = <T>(draft: Draft, type?: Type): T => {
      if (type && isAsked(type, !!site.asks)) this.#nodes.write(draft, asked)
      return this.#nodes.write(draft, leads)
    }
    const parameter = (each: Parameter) => write<WireParameter>(writer.parameter(each, 'injectable'), each.type)
    const { typeArgument, base } = site
    this.#leads.push(leads)
    this.sites.push({
      at: site.at,
      declaration: site.declaration && write(writer.header(site.declaration, 'injectable')),
      parameters: site.parameters?.map(parameter),
      typeArgument: typeArgument && write(writer.type(typeArgument, 'injectable'), typeArgument),
      constructorAccess: site.constructorAccess,
      base: base && write(this.#base(base)),
      interfaces: orNothing(site.interfaces?.map(each => write(writer.type(each, 'name')))),
      decorators: orNothing(site.decorators),
      fields: orNothing(site.fields?.map(parameter)),
      facts: site.facts,
      variable: site.variable,
    })
  }

  /**
   * In `extends Base<Mailer>`, `Mailer` may become the type of an inherited constructor's parameter. So the type
   * arguments are described with their members, although the base class itself only has to be loadable.
   */
  #base(type: Type): Draft {
    if (type.kind !== 'declared') return this.#writer.type(type, 'name')
    const header = this.#writer.header(type.declaration as Declared, 'loadable', true)
    return ['declared', header, ...type.args.map(each => this.#writer.type(each, 'injectable'))]
  }

  /** Adds a factory's parameters to this table. A class carries its own parameters, but a factory has no metadata. */
  #addFactory({ id, factory }: Access): void {
    const parameters = factory && this.inquiry.functionAt(factory.place)?.parameters
    if (!parameters) return
    const leads = new Set<number>()
    const drafts = parameters.map(each => this.#writer.parameter(each, 'injectable'))
    this.#access[id] = { parameters: this.#nodes.write(drafts, leads), method: orNothing(factory.method) }
    this.#factories.set(id, leads)
  }

  #answer(): void {
    const open = this.#open.splice(0)
    const addresses = this.inquiry.describe(open.map(([slot]) => slot))
    for (const [position, [, index]] of open.entries()) this.#nodes.link(index, addresses[position] as Address)
  }

  /**
   * The classes and factories that are reached by following leads from `roots`, through at most `classes` classes. With
   * `staysLocal`, the search stops at any declaration that is not inside a function or block.
   */
  #reach(roots: Iterable<number>, classes: number, staysLocal = false): Access[] {
    const found = new Map<string, Access>()
    const seen = new Set<string>()
    let pending = Array.from(roots, (index): Address => [OWN, index])
    for (let passed = 0; pending.length > 0 && passed <= classes; passed++) {
      const beyond: Address[] = []
      for (const start of pending) {
        const { wire, notes, address } = this.#at(start)
        const isOutside = staysLocal && typeof wire === 'object' && wire !== null && 'id' in wire && !wire.scoped
        if (isOutside || seen.has(address.join())) continue
        seen.add(address.join())
        const { access, leads = [] } = notes
        if (access && !found.get(access.id)?.route) found.set(access.id, access)
        for (const lead of leads) (access && !access.factory ? beyond : pending).push([address[0], lead])
        for (const lead of (access && this.#factories.get(access.id)) ?? []) pending.push([OWN, lead])
      }
      pending = beyond
    }
    return [...found.values()]
  }

  #at(address: Address): StoredNode & { readonly address: Address } {
    if (address[0] !== OWN) return this.chunks.at(address)
    const node = this.#nodes.nodes[address[1]] as StoredNode
    const { wire } = node
    const isLink = Array.isArray(wire) && wire[0] === 'link'
    return isLink ? this.chunks.at([this.#nodes.links[wire[1]] as string, wire[2]]) : { ...node, address }
  }
}

/** Whether a real object may be wanted for a type. `Spied` always wants a real object, and `Mocked` never does. */
function isAsked(type: Type, siteAsks: boolean): boolean {
  if (type.kind === 'marker' && (type.marker === 'Spied' || type.marker === 'Mocked')) return type.marker === 'Spied'
  return siteAsks || partsOf(type).some(part => isAsked(part, false))
}

function orNothing<T>(list: readonly T[] | undefined): readonly T[] | undefined {
  return list?.length ? list : undefined
}
