const transformer = require.resolve('./transform.js')

/**
 * The Jest preset. It runs injig's compile step, and then compiles TypeScript with `@swc/jest`, `ts-jest` or
 * `babel-jest`, whichever is installed. JavaScript still goes to `babel-jest`, as it does with no preset. You name the
 * preset in Jest's configuration, and need not import it.
 *
 * @example
 * ```ts
 * export default { preset: 'injig' }
 * ```
 * @see docs/reference/runners.md
 */
const preset: {
  transform: Record<string, string | [string, { with: string }]>
  dependencyExtractor: string
  runtime: string
  globals: Record<string, boolean>
} = {
  transform: {
    '\\.[cm]?tsx?$': transformer,
    '\\.[cm]?jsx?$': [transformer, { with: 'babel-jest' }],
  },
  dependencyExtractor: require.resolve('./dependency-extractor.js'),
  runtime: require.resolve('./runtime.cjs'),
  // The adapter reads this to tell a config that lacks the preset from a config whose own `transform` hides it.
  globals: { __injigPreset: true },
}

export = preset
