/** `All<T>`: one run of a test for each contribution to `T`. */

import { argumentOf, isMarker } from '../inject/keys/anatomy.js'
import { keyId } from '../inject/keys/key-id.js'
import { literal, marker } from '../inject/keys/keys.js'
import { printBind, printTarget } from '../inject/keys/print-code.js'
import type { Entry, Level } from '../inject/modules/level.js'
import { planBinding } from '../inject/plan/bound.js'
import type { Resolver } from '../inject/plan/planner.js'
import type { Point } from '../inject/points/point.js'
import type { MarkerType } from '../metadata/model.js'
import { printType } from '../metadata/print.js'

export interface Run {
  readonly points: readonly Point[]
  readonly names: readonly string[]
}

const LONGEST_NAME = 40

function choicesIn(level: Level, id: string): Entry[] {
  return [...level.gather(id, 'array'), ...level.gather(id, 'map')]
}

/**
 * Gives one run for each combination of contributions to a test's `All` parameters. A run's points carry the chosen
 * contribution's index as a second argument of `All<T>`, which `planOneOfAll` reads.
 */
export function runsOf(points: readonly Point[], readLevel: () => Level): Run[] {
  let runs: Run[] = [{ points, names: [] }]
  let level: Level | undefined
  for (const [position, point] of points.entries()) {
    if (!isMarker(point.type, 'All')) continue
    level ??= readLevel()
    const of = argumentOf(point.type, 0)
    const choices = choicesIn(level, keyId(of))
    if (choices.length === 0) return [{ points, names: [] }]
    runs = runs.flatMap(run =>
      choices.map((entry, index) => ({
        points: run.points.with(position, { ...point, type: marker('All', of, literal(index)) }),
        names: [...run.names, nameOfChoice(entry, index)],
      })),
    )
  }
  return runs
}

function nameOfChoice({ binding: { into, target, key } }: Entry, index: number): string {
  if (into?.mapKey !== undefined) return into.mapKey
  if (target.kind === 'class' || target.kind === 'self') return printType(target.kind === 'class' ? target.type : key)
  const name =
    target.kind === 'value' ? nameOfValue(target.value) : target.kind === 'factory' ? target.callable.run.name : ''
  return name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME)}…` : name || `${printType(key)} ${index + 1}`
}

function nameOfValue(value: unknown): string {
  if (Object(value) !== value) return String(value)
  const { name, constructor: made } = value as { name?: unknown }
  if (typeof name === 'string') return name
  if (typeof made === 'function' && made.name !== 'Object' && made.name !== 'Array') return made.name
  try {
    return JSON.stringify(value).replace(/^\{\}$/, '')
  } catch {
    // Circular data cannot be printed, so the run is named by the contribution's position.
    return ''
  }
}

export const planOneOfAll: Resolver = function* (planner, site) {
  const of = argumentOf(site.type as MarkerType, 0)
  const index = argumentOf(site.type as MarkerType, 1)
  const choices = choicesIn(site.level, planner.id(of))
  const entry = index.kind === 'literal' ? choices[Number(index.value)] : undefined
  if (entry) return yield* planBinding(planner, entry, { ...site, type: of })
  const name = `All<${printType(of)}>`
  return planner.fail(
    site,
    choices.length === 0
      ? {
          code: 'no-contributions',
          problem: `nothing contributes to ${name}, so the test would never run`,
          fix: `Add: ${printBind(of)}.intoList().${printTarget(of)}`,
        }
      : {
          code: 'misplaced-all',
          problem: `${name} cannot be given here`,
          fix: `Make it a parameter of the test itself, and contribute to every All<…> of that test. Elsewhere, take ${printType(of)}[].`,
        },
  )
}
