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

/** In the place of a chunk's digest, for the table's own nodes. */
const OWN = ''

/** A test may name a member of a mock, or a member of that. Any class beyond those is never built for this file. */
const FARTHEST_CLASS = 2

/** One file's sites, with the keys that they name, links to the descriptions of those, and the ways to load them. */
export class Table {
  readonly sites: WireSite[] = []
  readonly #access: Record<string, WireAccess> = {}
  readonly #open: [slot: Asked, index: number][] = []
  readonly #nodes = new NodeList((slot, index) => this.#open.push([slot as Asked, index]))
  readonly #writer: TypeWriter
  /** For each site, the nodes that may lead to something to load. */
  readonly #leads: Set<number>[] = []
  /** The same for the parameters of each factory that is asked for. */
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

  /** A base class's arguments are filled into its constructor, so they need their members where the class does not. */
  #base(type: Type): Draft {
    if (type.kind !== 'declared') return this.#writer.type(type, 'name')
    const header = this.#writer.header(type.declaration as Declared, 'loadable', true)
    return ['declared', header, ...type.args.map(each => this.#writer.type(each, 'injectable'))]
  }

  /** A factory has no metadata of its own, so it gets here what a class would get in its file. */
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

  /** The classes and factories that some nodes lead to, through at most `classes` classes. */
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

/** Whether a real object may be wanted for a type. `Spied` always wants one, and `Mocked` never. */
function isAsked(type: Type, siteAsks: boolean): boolean {
  if (type.kind === 'marker' && (type.marker === 'Spied' || type.marker === 'Mocked')) return type.marker === 'Spied'
  return siteAsks || partsOf(type).some(part => isAsked(part, false))
}

function orNothing<T>(list: readonly T[] | undefined): readonly T[] | undefined {
  return list?.length ? list : undefined
}
