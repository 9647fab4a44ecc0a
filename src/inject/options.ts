import { InjigError } from './errors.js'
import { printValue } from './keys/print-value.js'

export interface InjectorOptions {
  /** What `env.profiles` holds in a `when` condition. */
  readonly profiles?: Iterable<string> & object
  /** How many milliseconds each stop hook may take. 5,000 by default. */
  readonly stopTimeout?: number
}

/** For each option, a test of its value, and words that complete "… must be" in the error. */
export type OptionRules = Readonly<Record<string, readonly [accepts: (value: unknown) => boolean, expected: string]>>

export const INJECTOR_RULES: OptionRules = {
  profiles: [value => typeof value === 'object' && Symbol.iterator in Object(value), "a list such as ['local']"],
  stopTimeout: [value => typeof value === 'number' && value > 0, 'a number of milliseconds above 0'],
}

/** Throws for an unknown option or a bad value. A misspelt option would otherwise be ignored in silence. */
export function checkOptions(options: unknown, rules: OptionRules, user: string): void {
  const refuse = (problem: string, fix?: string) => new InjigError({ code: 'invalid-option', problem, fix })
  const fix = `Its options are: ${Object.keys(rules).join(', ')}`
  if (typeof options !== 'object' || options === null || Array.isArray(options) || '~injig' in options) {
    throw refuse(`${user} takes an object of options, not ${printValue(options)}`, fix)
  }
  for (const [name, value] of Object.entries(options)) {
    const rule = Object.hasOwn(rules, name) ? rules[name] : undefined
    if (!rule) throw refuse(`${user} has no option ${JSON.stringify(name)}`, fix)
    if (value !== undefined && !rule[0](value)) throw refuse(`${name} must be ${rule[1]}, not ${printValue(value)}`)
  }
}

export function injectorSettings({ profiles, stopTimeout = 5000 }: InjectorOptions) {
  return { profiles: new Set(profiles) as ReadonlySet<string>, stopTimeout }
}
