import { afterRealTime, now, TIMED_OUT, within } from '../inject/clock.js'
import { InjigError, messageOf } from '../inject/errors.js'
import { type Edge, type Making, sourceOf } from '../inject/plan/node.js'
import type { Resolver } from '../inject/plan/planner.js'
import { contributionsAnywhere, planContributions } from '../inject/plan/structures.js'
import type { Health, HealthCheck, HealthIndicator } from './keys.js'

const CHECK_TIMEOUT = 2000
const PAUSE_BETWEEN_CHECKS = 20

export const planHealthCheck: Resolver = (planner, site) => {
  const roots = site.level.lineage().filter(level => level.owner !== level.parent?.owner)
  const level = roots.at(-1) ?? site.level
  const options = { identity: 'health check', lifetime: 'singleton', depth: level.depth } as const
  return planner.node({ ...site, level }, options, function* (inside) {
    const indicator = { kind: 'builtin', name: 'HealthIndicator' } as const
    const entries = roots.flatMap(root => contributionsAnywhere(planner, root, indicator))
    // The indicators are built at the first check. An indicator often needs the server, which in turn needs this
    // `HealthCheck`.
    const later = yield* planContributions(planner, entries, inside)
    const make = (_: unknown, making: Making): HealthCheck => ({
      check: given => check(making, later, given?.timeout ?? CHECK_TIMEOUT),
    })
    return { kind: 'structure', reason: "injig's own", later, make }
  })
}

async function check(making: Making, edges: readonly Edge[], timeout: number): Promise<Health> {
  const { injector } = making
  const indicators =
    injector.state === 'running' ? await Promise.all(edges.map(edge => ask(making, edge, timeout))) : []
  if (injector.state !== 'running')
    return { status: injector.state === 'starting' ? 'starting' : 'out-of-service', indicators: [] }
  return { status: indicators.every(each => each.healthy) ? 'healthy' : 'unhealthy', indicators }
}

async function ask(making: Making, edge: Edge, timeout: number): Promise<Health['indicators'][number]> {
  let name = sourceOf(edge.node).label
  const buildAndCheck = async () => {
    const indicator = (await making.obtain(edge)) as HealthIndicator
    name = indicator.name
    return indicator.check()
  }
  try {
    const answer = await within(timeout, buildAndCheck())
    if (answer !== TIMED_OUT) return { name, healthy: answer === true }
    return { name, healthy: false, error: new Error(`no answer within ${Math.round(timeout)} ms`) }
  } catch (error) {
    return { name, healthy: false, error }
  }
}

/** Checks until the status is healthy. Gives up after `patience` milliseconds of real time. */
export async function waitUntilHealthy(healthCheck: HealthCheck, patience: number): Promise<void> {
  const deadline = now() + patience
  for (;;) {
    const timeout = Math.min(CHECK_TIMEOUT, Math.max(deadline - now(), patience / 10))
    const { status, indicators } = await healthCheck.check({ timeout })
    if (status === 'healthy') return
    if (status === 'out-of-service' || now() + PAUSE_BETWEEN_CHECKS >= deadline) {
      const failing = indicators.filter(each => !each.healthy)
      const names = failing.map(
        each => JSON.stringify(each.name) + ('error' in each ? ` (${messageOf(each.error)})` : ''),
      )
      const thrown = failing.find(each => 'error' in each)
      throw new InjigError({
        code: 'unhealthy',
        problem: `gave up waiting for health, which is ${status}${names.length > 0 ? `: ${names.join(', ')}` : ''}`,
        fix: "If it only needs longer, raise the test's timeout.",
        ...(thrown && { cause: thrown.error }),
      })
    }
    await new Promise<void>(resolve => afterRealTime(PAUSE_BETWEEN_CHECKS, resolve))
  }
}
