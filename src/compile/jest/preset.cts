const transformer = require.resolve('./transform.js')

/** `preset: 'injig'`. JavaScript still goes to babel-jest, as it does with no preset. */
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
  // Read by the adapter, to tell a missing preset from a hidden one.
  globals: { __injigPreset: true },
}

export = preset
