import type { Plan } from '../inject/plan/plan.js'
import type { PropertyReport } from './data.js'
import { type Reading, readAllProperties } from './property-readings.js'
import { KnownSecrets } from './secrets/known-secrets.js'
import { MASK, maskData, maskText, secretsIn } from './secrets/mask.js'
import { type Field, labelledSecrets, suggestsSecret } from './secrets/names.js'

/** An injector's properties as they are at one moment, and the secrets among them. */
export class PropertyList {
  /** The texts of the secret properties, to be hidden wherever else they appear. */
  readonly secrets: KnownSecrets
  readonly #readings: readonly Reading[]
  readonly #secretNames: Set<string>

  constructor(plan: Plan) {
    this.#readings = readAllProperties(plan)
    const { names, texts } = secretsAmong(this.#readings)
    this.#secretNames = names
    this.secrets = new KnownSecrets(texts)
  }

  masked(): PropertyReport[] {
    return this.#readings.map(reading => {
      const { value, failure } = reading
      const isSecret = [...ownNames(reading), ...reading.substitutions.flatMap(each => each.names)].some(
        name => this.#secretNames.has(name) || suggestsSecret(name),
      )
      if (failure !== undefined && !isSecret) return reportOf(reading, { note: maskText(failure, this.secrets) })
      if (failure !== undefined || value === undefined) return reportOf(reading, { note: whyNoValue(reading) })
      try {
        return reportOf(reading, { value: isSecret ? MASK : maskData(value, this.secrets) })
      } catch {
        return reportOf(reading, { note: 'cannot be shown as JSON' })
      }
    })
  }
}

/** The names and sources of an injector's properties, for `values: 'hidden'`. */
export function propertiesWithoutValues(plan: Plan): PropertyReport[] {
  return readAllProperties(plan).map(reading => reportOf(reading, { note: whyNoValue(reading) }))
}

function whyNoValue({ found, value, failure }: Reading): string {
  if (failure !== undefined) return 'cannot be read'
  if (value !== undefined) return 'hidden'
  return found ? 'given by a factory' : 'not set'
}

function reportOf({ name, found }: Reading, content: Pick<PropertyReport, 'value' | 'note'>): PropertyReport {
  const origin = found && { source: found.entry.place(), ...(found.name !== name && { bridgedTo: found.name }) }
  return { name, ...content, ...origin }
}

/** A property's own name, and the name that a bridge leads to. */
const ownNames = ({ name, found }: Reading) => [name, found?.name ?? name]

/**
 * The names of the secret properties, and their texts. A property with a harmless name is secret too if its value is the
 * whole of a secret: given `password = ${plain}`, the property `plain` is secret.
 */
function secretsAmong(readings: readonly Reading[]): { names: Set<string>; texts: Set<string> } {
  const labelled = labelledProperties(readings)
  const [names, texts] = [new Set<string>(), new Set<string>()]
  for (const reading of readings) {
    const isSecret = ownNames(reading).some(name => labelled.has(name) || suggestsSecret(name))
    const hidden = secretsIn(reading.value, isSecret)
    if (isSecret) for (const name of ownNames(reading)) names.add(name)
    for (const text of hidden) texts.add(text)
    for (const substitution of reading.substitutions) {
      if (substitution.names.some(suggestsSecret)) texts.add(substitution.text)
      if (hidden.has(substitution.text)) for (const name of substitution.names) names.add(name)
    }
  }
  return { names, texts }
}

/** A nested object becomes one property for each member, so `header.name = Authorization` makes `header.value` secret. */
function labelledProperties(readings: readonly Reading[]): Set<string> {
  const groups = new Map<string, Field[]>()
  for (const { name, value } of readings) {
    const prefix = name.slice(0, name.lastIndexOf('.') + 1)
    const group = groups.get(prefix) ?? []
    if (prefix !== '') groups.set(prefix, group)
    group.push([name, value])
  }
  return new Set([...groups.values()].flatMap(group => [...labelledSecrets(group)]))
}
