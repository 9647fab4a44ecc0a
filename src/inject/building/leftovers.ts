import { TIMED_OUT, within } from '../clock.js'
import { type Fault, faultsOf } from '../errors.js'
import type { Edge, Node } from '../plan/node.js'
import type { Frame } from './frame.js'

/** The builds that have had to wait, for a shutdown to see to: their objects depend on the started ones. */
export class Leftovers {
  /** The frames whose factory or start hook is being awaited. */
  readonly waiting = new Set<Frame>()
  readonly #underWay = new Set<Promise<unknown>>()
  readonly #unheard = new Map<Node, unknown>()

  track(build: Promise<unknown>, edges: readonly Edge[]): void {
    const forget = () => this.#underWay.delete(build)
    this.#underWay.add(build)
    build.then(forget, forget)
    for (const { node } of edges) this.#unheard.delete(node)
  }

  /** Keeps the error of a build whose caller could not wait, unless someone asks for the node again. */
  abandon(build: Promise<unknown>, node: Node): void {
    build.catch(error => this.#unheard.set(node, error))
  }

  /** Waits for the builds under way. With `areCallersGone`, as after a test's timeout, their errors count too. */
  async settle(stopTimeout: number, areCallersGone: boolean): Promise<Fault[]> {
    const results = this.#underWay.size > 0 ? await within(stopTimeout, Promise.allSettled(this.#underWay)) : []
    const settled = areCallersGone && results !== TIMED_OUT ? results : []
    const errors = [
      ...settled.flatMap(each => (each.status === 'rejected' ? [each.reason] : [])),
      ...this.#unheard.values(),
    ]
    const failed = [...new Set(errors)].flatMap(faultsOf).filter(fault => fault.code !== 'stopped')
    const overdue = (results === TIMED_OUT ? [...this.waiting] : []).map(({ node }) => ({
      code: 'stop-timeout',
      problem: `${node.label} was still being built ${stopTimeout} ms after shutdown began`,
      at: node.place,
      fix: 'Let its factory or start hook end, or raise stopTimeout.',
    }))
    return [...overdue, ...failed]
  }
}
