import { TIMED_OUT, within } from '../clock.js'
import { type Fault, faultsOf } from '../errors.js'
import type { Edge, Node } from '../plan/node.js'
import type { Frame } from './frame.js'

/**
 * Tracks the builds that are waiting for an async factory or hook. Shutdown lets them end first, because their objects
 * depend on objects that it is about to stop.
 */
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

  /**
   * Takes over a build whose caller could not wait. If it fails, shutdown reports the error, unless the node is asked
   * for again.
   */
  abandon(build: Promise<unknown>, node: Node): void {
    build.catch(error => this.#unheard.set(node, error))
  }

  /**
   * Waits for the builds under way, and gives their faults. A build's error normally goes to its caller. With
   * `areCallersGone`, as after a test has timed out, nobody is listening, so those errors are given here too.
   */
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
