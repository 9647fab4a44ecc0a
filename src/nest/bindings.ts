/** An application as a module: a default binding for each of its keys, and an eager one that starts it. */
import { provideMock } from '../harness/mock-nodes.js'
import type { Container } from '../inject/container.js'
import type { Type } from '../inject/metadata/model.js'
import { type Binding, declare, FALLBACKS, type Module } from '../inject/modules/declarations.js'
import type { Place } from '../inject/place.js'
import { firstOfEach } from '../inject/plan/graph.js'
import type { Edge, Making, Provider } from '../inject/plan/node.js'
import type { Planner, Provide, Site } from '../inject/plan/planner.js'
import type { Resolution } from '../inject/plan/state.js'
import type { Task } from '../inject/task.js'
import { isDerived } from './derived.js'
import { Edges } from './edges.js'
import { type Component, isOfProject } from './graph.js'
import { typeOfToken } from './points.js'
import { type Definition, Run } from './run.js'
import type { NestToken } from './scan.js'
import { Supplies } from './supplies.js'
import { checkConsumerBindings, checkShared, checkSharedHttp } from './unreachable.js'

const keyNamed = (description: string): Type => ({ kind: 'value', value: { description } })

/** Exists before anything is opened, so that it is closed even if the start fails. */
const CONTAINER = keyNamed("Nest's container")
const APPLICATION = keyNamed('the Nest application')
const CHECK = keyNamed('the use of the Nest application')

const HTTP_TYPES = ['INestApplication', 'NestApplication', 'NestExpressApplication', 'NestFastifyApplication']
const CONTEXT_TYPES = ['INestApplicationContext', 'NestApplicationContext', 'TestingModule']

/** An object apart from the run, so that it is closed in its own turn: before the replacements that it took. */
interface Started {
  readonly run: Run
}

interface Wiring {
  readonly application: Edge
  readonly container: Edge
}

export class Bindings {
  readonly module: Module
  readonly #application: Binding
  readonly #wirings = new WeakMap<Planner, Wiring>()
  readonly #edges = new WeakMap<Planner, Edges>()

  constructor(
    private readonly definition: Definition,
    private readonly place: Place,
  ) {
    const { graph, keyOfBinding } = definition.keyed
    const injected = new Set(
      graph.components.filter(isOfProject).flatMap(each => each.dependencies.map(one => one.provider)),
    )
    for (const [key, components] of graph.byKey) {
      const binding = this.#bind(typeOfToken(key), (planner, site) => this.#planKey(key, components, planner, site), {
        isPerInjector: components.some(each => graph.perRequest.has(each)),
        isUnlisted: !components.some(
          each => !['module', 'builtin'].includes(each.kind) && (isOfProject(each) || injected.has(each)),
        ),
      })
      keyOfBinding.set(binding, key)
    }
    const wiring = { isUnlisted: true }
    const eager = { ...wiring, scope: 'eager' } as const
    this.#application = this.#bind(APPLICATION, (planner, site) => this.#planApplication(planner, site), {
      ...eager,
      onStop: [started => (started as Started).run.close()],
    })
    this.module = [
      ...keyOfBinding.keys(),
      this.#application,
      this.#bind(CONTAINER, (planner, site) => this.#planContainer(planner, site), {
        ...wiring,
        onStop: [run => (run as Run).close()],
      }),
      this.#bind(CHECK, (planner, site) => this.#planCheck(planner, site), { ...eager, isPerInjector: true }),
      this.#bind(FALLBACKS, (planner, site) => this.#planItself(planner, site), {
        ...wiring,
        isDefault: false,
        into: {},
        matches: type => isAmong(type, HTTP_TYPES) || isAmong(type, CONTEXT_TYPES),
      }),
    ].map(declare)
  }

  #bind(key: Type, plan: Provide, more: Partial<Binding>): Binding {
    const target = { kind: 'custom', isMock: false, plan } as const
    return { kind: 'binding', key, target, place: this.place, isDefault: true, isImplicit: true, ...more }
  }

  #edgesOf(planner: Planner): Edges {
    const edges = this.#edges.get(planner) ?? new Edges(this.definition.keyed, planner)
    this.#edges.set(planner, edges)
    return edges
  }

  *#allEdges(planner: Planner, site: Site): Task<Resolution[]> {
    const all: Resolution[] = []
    for (const key of this.definition.keyed.keyOfBinding.values())
      all.push(...(yield* this.#edgesOf(planner).ofKey(key, site)))
    return all
  }

  *#planContainer(planner: Planner, _: Site): Task<Provider> {
    const edges = this.#edgesOf(planner)
    let supplies: Supplies | undefined
    const make = (_: unknown[], { injector }: Making) => {
      supplies ??= new Supplies(this.definition.keyed, edges)
      return new Run(this.definition, supplies, injector as Container)
    }
    return { kind: 'structure', reason: 'closes whatever was opened', make }
  }

  *#planApplication(planner: Planner, site: Site): Task<Provider> {
    const edges = this.#edgesOf(planner)
    const { isShared } = site.level.owner
    const container = yield* planner.edge({ kind: 'link', type: CONTAINER }, site)
    return {
      kind: 'factory',
      reason: `made from ${this.definition.keyed.graph.name}`,
      needs: [container],
      later: yield* this.#allEdges(planner, site),
      make: ([run], making) =>
        (run as Run).start(making, edges.wantsHttp, isShared).then((): Started => ({ run: run as Run })),
    }
  }

  /** Runs in each test's plan, also where the application itself was planned for a whole suite. */
  *#planCheck(planner: Planner, site: Site): Task<Provider> {
    const { keyed } = this.definition
    const { application } = yield* this.#wiring(planner, site)
    checkConsumerBindings(keyed.graph, planner, site)
    const later: Edge[] = []
    let make = (_: unknown[], __: Making): unknown => true
    if (!planner.nodes.has(application.node) && application.node.storage.owner.isShared) {
      const edges = this.#edgesOf(planner)
      later.push(...(yield* this.#allEdges(planner, site)))
      later.push(...(yield* edges.ofDependencies(keyed.graph.components, site)).flat())
      checkShared(keyed, edges, planner, site)
      const checkHttp = async (making: Making) => {
        const { run } = (await making.obtain(application)) as Started
        checkSharedHttp(keyed.graph, await run.httpClasses(), planner)
        return true
      }
      make = (_, making) => !edges.wantsHttp || checkHttp(making)
    }
    // A factory counts as something real, without which the guards do not look.
    return { kind: 'factory', reason: 'checks that the test reaches it', later, make }
  }

  /** These are in every plan, so a node can use them without showing them among its dependencies. */
  *#wiring(planner: Planner, site: Site): Task<Wiring> {
    const known = this.#wirings.get(planner)
    if (known) return known
    const application = yield* planner.edge({ kind: 'link', type: APPLICATION }, site)
    if (application.node.declaration !== this.#application) {
      planner.faults.push({
        code: 'duplicate-binding',
        problem: 'there are two Nest applications among these modules',
        at: `${this.place()} and ${application.node.declaration?.place()}`,
        fix: 'Give one nestModule() all of it: nestModule({ imports: [First, Second] })',
      })
    }
    const wiring = { application, container: yield* planner.edge({ kind: 'link', type: CONTAINER }, site) }
    this.#wirings.set(planner, wiring)
    return wiring
  }

  *#planKey(key: NestToken, components: readonly Component[], planner: Planner, site: Site): Task<Provider> {
    const { graph, typedPoints } = this.definition.keyed
    const edges = this.#edgesOf(planner)
    const dependencies = yield* edges.ofDependencies(components, site)
    const isMock = (all: readonly Resolution[]) => all.some(edge => edges.givesMock(edge))
    if (planner.extensions.policy && dependencies.every(isMock) && components.every(each => isDerived(each, graph))) {
      const type = typedPoints.get(key)?.[0]?.type ?? site.type
      return yield* provideMock(planner, { ...site, type }, 'made from a mock', { isAutomatic: true })
    }

    const { application, container } = yield* this.#wiring(planner, site)
    return {
      kind: 'external',
      reason: `built by Nest in ${[...new Set(components.map(({ module }) => module.name))].join(', ')}`,
      later: dependencies.flatMap(all => firstOfEach(all, edge => edge.node)),
      make(_, making) {
        const run = making.obtainSync(container, 'Provider') as Run
        return run.get(key, making, () => making.obtain(application))
      },
    }
  }

  *#planItself(planner: Planner, site: Site): Task<Provider> {
    const isHttp = isAmong(site.type, HTTP_TYPES)
    this.#edgesOf(planner).wantsHttp ||= isHttp
    const { application } = yield* this.#wiring(planner, site)
    const make = ([started]: unknown[]) => (isHttp ? (started as Started).run.http() : (started as Started).run.context)
    return { kind: 'external', reason: isHttp ? 'the HTTP application' : 'the application', needs: [application], make }
  }
}

function isAmong(type: Type, names: readonly string[]): boolean {
  if (type.kind === 'value') return typeof type.value === 'function' && names.includes(type.value.name)
  return type.kind === 'declared' && type.declaration.origin === 'package' && names.includes(type.declaration.name)
}
