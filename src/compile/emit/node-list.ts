import type { WireNode } from '../../metadata/wire.js'
import type { StoredNode } from '../cache/chunks.js'
import type { Address } from './drafts.js'
import { type Draft, Header, type Notes, Slot, Stored } from './drafts.js'

/** Collects the nodes of a table or chunk. A slot gets its node when the first draft that holds the slot is written. */
export class NodeList {
  readonly nodes: StoredNode[] = []
  readonly #indexes = new Map<string, number>()
  readonly #links = new Map<string, number>()

  /** `onOpen` is called for each new slot that needs the checker. Its node is `null` until `fill` or `link` sets it. */
  constructor(private readonly onOpen: (slot: Slot, index: number) => void) {}

  /** The digests of the chunks that the nodes link to. */
  get links(): string[] {
    return [...this.#links.keys()]
  }

  /** The text of the chunk that holds these nodes: see `ChunkSource`. */
  get text(): string {
    const lines = this.nodes.map(({ wire, notes }) => (Object.values(notes).some(Boolean) ? [wire, notes] : [wire]))
    return [this.links, ...lines].map(line => JSON.stringify(line)).join('\n')
  }

  indexOf(key: string): number | undefined {
    return this.#indexes.get(key)
  }

  /**
   * Turns a draft into the wire format, by replacing each slot with the index of its node. If a class or factory may be
   * reached through a slot (`isLead`), that index is also added to `leads`.
   */
  write<T>(draft: Draft, leads: Set<number>): T {
    if (typeof draft !== 'object' || draft === null) return draft as T
    if (draft instanceof Slot) {
      const index = this.add(draft)
      if (draft.isLead) leads.add(index)
      return index as T
    }
    if (Array.isArray(draft)) return draft.map(part => this.write(part, leads)) as T
    return Object.fromEntries(Object.entries(draft).map(([name, part]) => [name, this.write(part, leads)])) as T
  }

  add(slot: Slot): number {
    const known = this.#indexes.get(slot.key)
    if (known !== undefined) return known
    const index = this.nodes.push({ wire: null, notes: {} }) - 1
    this.#indexes.set(slot.key, index)
    if (slot instanceof Header) {
      const { wire, access } = slot.draft()
      this.fill(index, wire, { access })
    } else if (slot instanceof Stored) this.link(index, slot.address)
    else this.onOpen(slot, index)
    return index
  }

  fill(index: number, draft: Draft, notes: Notes = {}): void {
    const leads = new Set<number>()
    const wire = this.write<WireNode>(draft ?? null, leads)
    this.nodes[index] = { wire, notes: { ...notes, leads: leads.size > 0 ? [...leads] : undefined } }
  }

  link(index: number, [chunk, there]: Address): void {
    if (!this.#links.has(chunk)) this.#links.set(chunk, this.#links.size)
    this.nodes[index] = { wire: ['link', this.#links.get(chunk) as number, there], notes: {} }
  }
}
