/** The test's side of one application: the values of its supplies, and its spies. */
import type { Container } from '../../inject/container.js'
import type { Edge, Making, Node } from '../../inject/plan/node.js'
import { remembered } from '../../metadata/remembered.js'
import { isMock } from '../../mocks/identity.js'
import type { MockKit } from '../../mocks/mock-kit.js'
import type { Supply } from '../plan/supplies.js'
import type { Prototypes } from './prototypes.js'
import { type Observer, observerOf } from './spies.js'

/** A value in a list of one, because the value itself may be a promise. The list is a promise if it has to be awaited. */
export type Boxed = unknown[] | Promise<unknown[]>

export class Values {
  readonly #given = new Map<Supply, Boxed>()
  readonly #observers = new Map<Node, Observer>()

  constructor(
    private readonly making: Making,
    readonly prototypes: Prototypes,
  ) {}

  /** A supply's value, which is built once. */
  of(supply: Supply): Boxed {
    return remembered(this.#given, supply, () => {
      const built = this.build(supply.edge)
      if (Array.isArray(built)) return built
      return built.then(box => {
        this.#given.set(supply, box)
        return box
      })
    })
  }

  has(supply: Supply): boolean {
    return Array.isArray(this.#given.get(supply))
  }

  get hasMocks(): boolean {
    return [...this.#given.values()].some(box => Array.isArray(box) && isMock(box[0]))
  }

  /** How many results the test's mocks have made up so far. */
  countMadeUp(): number {
    return (this.making.injector.options.attachment as MockKit | undefined)?.unstubbed.count ?? 0
  }

  build(edge: Edge): Boxed {
    const injector = this.making.injector as Container
    return injector.builderOf(injector.plan.source.owner).build([edge])
  }

  /** What puts the spies of a planned spy on the instances that Nest builds. */
  observerOf(spy: Node): Observer {
    const spyOn = (instance: object) => spy.provider.make([instance], this.making)
    return remembered(this.#observers, spy, () => observerOf(spyOn, this.prototypes))
  }
}
