import preset from './preset.cjs'

type Settings = Readonly<Record<string, unknown>>

/** Every script. The slash keeps Jest from taking it for the entry whose `babel-jest` it resolves to its own copy. */
const SCRIPTS = '/[^/]+\\.[cm]?[jt]sx?$'

/**
 * Puts injig's compile step in front of the transform that a Jest configuration has, from a preset or of its own. It
 * takes an object, a promise of one, or a function that gives either, and returns the same kind.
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
  // Which transform comes next is left for later: a preset's is known only when Jest has merged it in.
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
