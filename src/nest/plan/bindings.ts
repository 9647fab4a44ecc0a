import type { Container } from '../../inject/container.js'
import { type Binding, declare, FALLBACKS, type Module } from '../../inject/modules/declarations.js'
import type { Entry, Level } from '../../inject/modules/level.js'
import type { Place } from '../../inject/place.js'
import { planBinding } from '../../inject/plan/bound.js'
import { firstOfEach } from '../../inject/plan/graph.js'
import type { Edge, Making, Provider } from '../../inject/plan/node.js'
import type { Planner, Provide, Site } from '../../inject/plan/planner.js'
import type { Task } from '../../inject/task.js'
import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { type Component, isOfProject, reasonFor } from '../graph/graph.js'
import type { NestToken } from '../graph/scan.js'
import { type Definition, Run } from '../run/run.js'
import { Edges } from './edges.js'
import { outlineOf } from './outline.js'
import { typeOfToken } from './points.js'
import { Supplies } from './supplies.js'
import { checkConsumerBindings, checkLate, checkShared, checkSharedHttp } from './unreachable.js'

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
        matches: type => isAmong(type, HTTP_TYPES) || isAmong(type, CONTEXT_TYPES),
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
    const container = yield* edgeTo(CONTAINER, planner, site)
    return {
      kind: 'factory',
      reason: `made from ${this.definition.keyed.graph.name}`,
      needs: [container],
      make: ([run], making) =>
        (run as Run).start(making, edges.wantsHttp, isShared).then((): Started => ({ run: run as Run })),
    }
  }

  /** Runs in each test's plan, also where the application itself was planned for a whole suite. */
  *#planCheck(planner: Planner, site: Site): Task<Provider> {
    const { keyed } = this.definition
    const application = yield* this.#applicationEdge(planner, site)
    const edges = this.#edgesOf(planner)
    const isShared = !planner.nodes.has(application.node) && application.node.storage.owner.isShared
    // A later step may have read the modules anew.
    const levelIn = (innermost: Level) =>
      innermost === site.level
        ? innermost
        : (innermost
            .lineage()
            .flatMap(each => each.withPrivates())
            .find(each => each.id === site.level.id) ?? site.level)
    planner.foreignGraphs.push({
      reach: (step, level) => this.#edgesOf(step).reach(levelIn(level), step !== planner),
      check: (step, level) => {
        checkConsumerBindings(keyed.graph, step, levelIn(level))
        if (step !== planner) checkLate(keyed, this.#edgesOf(step), step)
        else if (isShared) checkShared(keyed, edges, planner)
      },
      outline: planned => outlineOf(keyed, edges, application.node, planned),
    })
    const checkHttp = async ({ run }: Started) => {
      checkSharedHttp(keyed.graph, await run.httpClasses(), planner)
      return true
    }
    return {
      // A factory counts as something real, without which the guards do not look.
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
    // Both are in every plan, so the node can use them without showing them among its dependencies.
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

  *#planItself(planner: Planner, site: Site): Task<Provider> {
    const isHttp = isAmong(site.type, HTTP_TYPES)
    this.#edgesOf(planner).wantsHttp ||= isHttp
    const application = yield* this.#applicationEdge(planner, site)
    const make = ([started]: unknown[]) => (isHttp ? (started as Started).run.http() : (started as Started).run.context)
    return { kind: 'external', reason: isHttp ? 'the HTTP application' : 'the application', needs: [application], make }
  }
}

/** To one of the application's own bindings, which nothing mocks or wraps. */
function* edgeTo(type: Type, planner: Planner, site: Site): Task<Edge> {
  const point = { kind: 'link', type } as const
  const entry = site.level.find(planner.id(type)) as Entry
  return { node: yield* planBinding(planner, entry, { ...site, point }), point, isRequired: true }
}

function isAmong(type: Type, names: readonly string[]): boolean {
  if (type.kind === 'value') return typeof type.value === 'function' && names.includes(type.value.name)
  return type.kind === 'declared' && type.declaration.origin === 'package' && names.includes(type.declaration.name)
}
