import preset from './preset.cjs'

type Settings = Readonly<Record<string, unknown>>

/**
 * A pattern for every script. Jest treats an entry that matches a bare name such as `a.js` as its babel-jest entry, so
 * the slash keeps this entry from being taken for that.
 */
const SCRIPTS = '/[^/]+\\.[cm]?[jt]sx?$'

/**
 * Adds injig's compile step to a Jest configuration that has a preset or a `transform` already, as under Next or Nx.
 * The step runs before that transform. It takes an object, a promise of an object, or a function that gives either, and
 * returns the same kind.
 *
 * @example
 * ```ts
 * import { withInjig } from 'injig/jest-config'
 *
 * export default withInjig({ preset: 'ts-jest' })
 * ```
 * @see docs/reference/runners.md#set-ups-to-paste
 */
export function withInjig<Config extends object>(config: Config): Config
export function withInjig(config: unknown): unknown {
  if (typeof config === 'function') return (...args: unknown[]) => withInjig(config(...args))
  if (!isSettings(config)) {
    throw new TypeError(
      `withInjig() takes a Jest configuration, a promise or a function, not ${JSON.stringify(config)}`,
    )
  }
  if (typeof config.then === 'function') return Promise.resolve(config as object).then(withInjig)

  const { [SCRIPTS]: own, ...transform } = (config.transform ?? {}) as Settings
  // The transformer to run after the step is chosen later, in wrapped-transform.ts. A preset's `transform` is known
  // only when Jest has merged the preset in.
  const entry = own ?? [preset.transform['\\.[cm]?tsx?$'], { wraps: config.transform ? 'transform' : 'default' }]
  const { projects } = config
  return {
    ...config,
    transform: { [SCRIPTS]: entry, ...transform },
    dependencyExtractor: config.dependencyExtractor ?? preset.dependencyExtractor,
    runtime: config.runtime ?? preset.runtime,
    ...(Array.isArray(projects) && { projects: projects.map(each => (isSettings(each) ? withInjig(each) : each)) }),
  }
}

function isSettings(value: unknown): value is Settings {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
}
