import type { Plan } from '../inject/plan/plan.js'
import type { PropertyReport } from './data.js'
import { type Reading, readAllProperties } from './property-readings.js'
import { MASK, maskData, maskText, secretsIn, spellingsOf, suggestsSecret } from './secrets.js'

/** A shorter secret would be found in innocent text, and so be given away. */
const SHORTEST_SEARCHED = 6

/** An injector's properties, masked, and the texts of the secret ones, to be hidden elsewhere. */
export function listProperties(plan: Plan): { properties: PropertyReport[]; secrets: string[] } {
  const readings = readAllProperties(plan)
  const { names, texts } = secretsAmong(readings)
  const secrets = [...new Set([...texts].flatMap(spellingsOf))].filter(text => text.length >= SHORTEST_SEARCHED)
  const isMasked = (reading: Reading) =>
    [...ownNames(reading), ...reading.substitutions.flatMap(each => each.names)].some(
      name => names.has(name) || suggestsSecret(name),
    )
  return { properties: readings.map(each => reportOf(each, isMasked(each), secrets)), secrets }
}

const ownNames = ({ name, found }: Reading) => [name, found?.name ?? name]

/** A harmless name is a secret's too if that secret is nothing but its value, as `plain` is in `password=${plain}`. */
function secretsAmong(readings: readonly Reading[]): { names: Set<string>; texts: Set<string> } {
  const [names, texts] = [new Set<string>(), new Set<string>()]
  for (const reading of readings) {
    const isSecret = ownNames(reading).some(suggestsSecret)
    const hidden = secretsIn(reading.value, isSecret)
    if (isSecret) for (const name of ownNames(reading)) names.add(name)
    for (const text of hidden) texts.add(text)
    for (const substitution of reading.substitutions) {
      if (substitution.names.some(suggestsSecret)) texts.add(substitution.text)
      if (hidden.includes(substitution.text)) for (const name of substitution.names) names.add(name)
    }
  }
  return { names, texts }
}

function reportOf({ name, found, value, failure }: Reading, isMasked: boolean, secrets: string[]): PropertyReport {
  const origin = found && {
    source: found.entry.place(),
    ...(found.name !== name && { bridgedTo: found.name }),
  }
  if (failure !== undefined) return { name, note: isMasked ? 'cannot be read' : maskText(failure, secrets), ...origin }
  if (value === undefined) return { name, note: found ? 'given by a factory' : 'not set', ...origin }
  try {
    return { name, value: isMasked ? MASK : maskData(value), ...origin }
  } catch {
    return { name, note: 'cannot be shown as JSON', ...origin }
  }
}
