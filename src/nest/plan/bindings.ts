/** The module that `nestModule` stands for: a default binding for each of Nest's keys, and for the application itself. */
import { type Binding, declare, FALLBACKS, type Module } from '../../inject/modules/declarations.js'
import type { Entry, Level } from '../../inject/modules/level.js'
import type { Place } from '../../inject/place.js'
import { planBinding } from '../../inject/plan/bound.js'
import { firstOfEach } from '../../inject/plan/graph.js'
import type { Edge, Making, Node, Provider } from '../../inject/plan/node.js'
import type { Planner, Provide, Site } from '../../inject/plan/planner.js'
import type { Task } from '../../inject/task.js'
import type { AnyClass, Type } from '../../metadata/model.js'
import { mixinBaseOf } from '../../metadata/print.js'
import { remembered } from '../../metadata/remembered.js'
import { type Component, isOfProject, reasonFor } from '../graph/graph.js'
import type { NestToken } from '../graph/wrappers.js'
import { type Definition, Run } from '../run/run.js'
import { adoptNodes } from './adopted.js'
import { Edges } from './edges.js'
import { outlineOf } from './outline.js'
import { typeOfToken } from './points.js'
import { Supplies } from './supplies.js'
import { checkConsumerBindings, checkLate, checkShared, checkSharedHttp, undiscoveredMocks } from './unreachable.js'

const keyNamed = (description: string): Type => ({ kind: 'value', value: { description } })

/** The `Run`. It is built before anything is opened, so the injector closes it even if the start fails. */
const CONTAINER = keyNamed("Nest's container")
/** The started application. */
const APPLICATION = keyNamed('the Nest application')
/** Eager, so that each test's plan starts the application and is checked against it. */
const CHECK = keyNamed('the use of the Nest application')

const UNDISCOVERED = 'nothing injects it, and DiscoveryService finds no mocks, so it gets no jobs, events or timers'

const HTTP_TYPES = ['INestApplication', 'NestApplication', 'NestExpressApplication', 'NestFastifyApplication']
const MICROSERVICE_TYPES = ['INestMicroservice', 'NestMicroservice']
const CONTEXT_TYPES = ['INestApplicationContext', 'NestApplicationContext', 'TestingModule']

/**
 * The injector stops objects in the reverse of the order in which they were ready. This object is ready after the test's
 * fakes, unlike the `Run` inside it, so the application is closed before the fakes that it uses are stopped.
 */
interface Started {
  readonly run: Run
}

export class Bindings {
  readonly module: Module
  readonly #application: Binding
  readonly #edges = new WeakMap<Planner, Edges>()

  constructor(
    private readonly definition: Definition,
    private readonly place: Place,
  ) {
    const { graph, keyOfBinding } = definition.keyed
    const injected = new Set(
      graph.components.filter(isOfProject).flatMap(each => each.dependencies.map(one => one.provider)),
    )
    // Reports list the project's own components, and those of packages that the project injects.
    const isWorthListing = (each: Component) =>
      !['module', 'builtin'].includes(each.kind) && (isOfProject(each) || injected.has(each))
    // A mixin is listed under the class that it extends.
    const isMixin = (key: NestToken) => typeof key === 'function' && graph.byKey.has(mixinBaseOf(key) as AnyClass)
    for (const [key, components] of graph.byKey) {
      const binding = this.#bind(typeOfToken(key), (planner, site) => this.#planKey(key, components, planner, site), {
        isPerInjector: components.some(each => graph.perRequest.has(each)),
        isUnlisted: isMixin(key) || !components.some(isWorthListing),
      })
      keyOfBinding.set(binding, key)
    }
    const wiring = { isUnlisted: true }
    this.#application = this.#bind(APPLICATION, (planner, site) => this.#planApplication(planner, site), {
      ...wiring,
      onStop: [started => (started as Started).run.close()],
    })
    this.module = [
      ...keyOfBinding.keys(),
      this.#application,
      this.#bind(CONTAINER, (planner, site) => this.#planContainer(planner, site), {
        ...wiring,
        onStop: [run => (run as Run).close()],
      }),
      this.#bind(CHECK, (planner, site) => this.#planCheck(planner, site), {
        ...wiring,
        scope: 'eager',
        isPerInjector: true,
      }),
      this.#bind(FALLBACKS, (planner, site) => this.#planItself(planner, site), {
        ...wiring,
        isDefault: false,
        into: {},
        matches: type => [HTTP_TYPES, MICROSERVICE_TYPES, CONTEXT_TYPES].some(names => isAmong(type, names)),
      }),
    ].map(declare)
  }

  #bind(key: Type, plan: Provide, more: Partial<Binding>): Binding {
    const target = { kind: 'custom', isMock: false, plan } as const
    return { kind: 'binding', key, target, place: this.place, isDefault: true, isImplicit: true, ...more }
  }

  #edgesOf(planner: Planner): Edges {
    return remembered(this.#edges, planner, () => new Edges(this.definition.keyed, planner))
  }

  *#planContainer(planner: Planner, site: Site): Task<Provider> {
    const edges = this.#edgesOf(planner)
    edges.isShared ||= site.level.owner.isShared
    let supplies: Supplies | undefined
    const make = (_: unknown[], making: Making) => {
      supplies ??= new Supplies(this.definition.keyed, edges)
      return new Run(this.definition, supplies, edges, making)
    }
    return { kind: 'structure', reason: 'closes whatever was opened', make }
  }

  *#planApplication(planner: Planner, site: Site): Task<Provider> {
    const container = yield* edgeTo(CONTAINER, planner, site)
    return {
      kind: 'factory',
      reason: `made from ${this.definition.keyed.graph.name}`,
      needs: [container],
      make: ([run]) => (run as Run).start().then((): Started => ({ run: run as Run })),
    }
  }

  /** Runs in each test's plan, even if the application is shared and was planned once for the whole suite. */
  *#planCheck(planner: Planner, site: Site): Task<Provider> {
    const { keyed } = this.definition
    const application = yield* this.#applicationEdge(planner, site)
    const edges = this.#edgesOf(planner)
    const isShared = !planner.nodes.has(application.node) && application.node.storage.owner.isShared
    edges.isShared ||= isShared
    // `h.start(more)` reads the modules again, so a later step has a new object for the level that holds these bindings.
    const levelIn = (innermost: Level) =>
      innermost === site.level
        ? innermost
        : (innermost
            .lineage()
            .flatMap(each => each.withPrivates())
            .find(each => each.id === site.level.id) ?? site.level)
    const unlistedObject = async (value: AnyClass, fallback: Edge, making: Making) => {
      const { run } = (await making.obtain(application)) as Started
      if (edges.wantsHttp) await run.http()
      if (edges.wantsMicroservice) await run.microservice()
      return run.unlistedObject(value, fallback, making)
    }
    let undiscovered: ReadonlySet<Node> = new Set()
    planner.foreignGraphs.push({
      reach: (step, level) => {
        const hasServer = step === planner && (edges.wantsHttp || edges.wantsMicroservice)
        adoptNodes(step, hasServer, unlistedObject)
        return this.#edgesOf(step).reach(levelIn(level), step !== planner)
      },
      check: (step, level) => {
        checkConsumerBindings(keyed.graph, step, levelIn(level))
        if (step !== planner) checkLate(keyed, this.#edgesOf(step), step)
        else if (isShared) checkShared(keyed, edges, planner)
        else undiscovered = undiscoveredMocks(keyed, edges, planner)
      },
      whyNeverCalled: node => (undiscovered.has(node) ? UNDISCOVERED : undefined),
      outline: planned => outlineOf(keyed, edges, application.node, planned),
    })
    const checkHttp = async ({ run }: Started) => {
      checkSharedHttp(keyed.graph, await run.unlistedClasses(), planner)
      return true
    }
    return {
      // The guards look for unused mocks only in a test that has built something real, and a factory counts as that.
      kind: 'factory',
      reason: 'checks that the test reaches it',
      needs: [application],
      later: isShared ? (yield* edges.ofDependencies(keyed.missing.keys(), site)).flat() : [],
      make: ([started]) => !(isShared && edges.wantsHttp) || checkHttp(started as Started),
    }
  }

  *#applicationEdge(planner: Planner, site: Site): Task<Edge> {
    const application = yield* edgeTo(APPLICATION, planner, site)
    if (application.node.declaration !== this.#application) {
      planner.faults.push({
        code: 'duplicate-binding',
        problem: 'there are two Nest applications among these modules',
        at: `${this.place()} and ${application.node.declaration?.place()}`,
        fix: 'Give one nestModule() all of it: nestModule({ imports: [First, Second] })',
      })
    }
    return application
  }

  *#planKey(key: NestToken, components: readonly Component[], planner: Planner, site: Site): Task<Provider> {
    const { keyed } = this.definition
    const edges = this.#edgesOf(planner)
    const mock = yield* edges.derivedMock(key, site)
    if (mock) return { kind: 'link', reason: mock.node.provider.reason, needs: [mock] }

    const missing = keyed.dependenciesOf(key).filter(each => keyed.missing.has(each))
    const supplied = yield* edges.ofDependencies(missing, site)
    // These two nodes are in every plan, so they need not be listed as dependencies, where they would clutter each graph.
    const application = yield* this.#applicationEdge(planner, site)
    const container = yield* edgeTo(CONTAINER, planner, site)
    return {
      kind: 'external',
      reason: reasonFor(components),
      later: supplied.flatMap(all => firstOfEach(all, edge => edge.node)),
      make(_, making) {
        const run = making.obtainSync(container, 'Provider') as Run
        return run.get(key, making, () => making.obtain(application))
      },
    }
  }

  /** Plans a parameter such as `app: INestApplication`. */
  *#planItself(planner: Planner, site: Site): Task<Provider> {
    const edges = this.#edgesOf(planner)
    const needs = [yield* this.#applicationEdge(planner, site)]
    const giving = (reason: string, get: (run: Run) => unknown): Provider => ({
      kind: 'external',
      reason,
      needs,
      make: ([started]) => get((started as Started).run),
    })
    if (isAmong(site.type, HTTP_TYPES)) {
      edges.wantsHttp = true
      return giving('the HTTP application', run => run.http())
    }
    if (isAmong(site.type, MICROSERVICE_TYPES)) {
      edges.wantsMicroservice = true
      return giving('the microservice', run => run.microservice())
    }
    return giving('the application', run => run.context)
  }
}

/** An edge straight to `CONTAINER` or `APPLICATION`. It skips the usual lookup, so no mock or decorator applies. */
function* edgeTo(type: Type, planner: Planner, site: Site): Task<Edge> {
  const point = { kind: 'link', type } as const
  const entry = site.level.find(planner.id(type)) as Entry
  return { node: yield* planBinding(planner, entry, { ...site, point }), point, isRequired: true }
}

function isAmong(type: Type, names: readonly string[]): boolean {
  if (type.kind === 'value') return typeof type.value === 'function' && names.includes(type.value.name)
  return type.kind === 'declared' && type.declaration.origin === 'package' && names.includes(type.declaration.name)
}
