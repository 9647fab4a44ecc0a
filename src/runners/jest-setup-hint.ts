type TransformEntry = readonly [pattern: string, transformer: string]

/** The preset and its transformer each set a global in the test's context, which shows that they are in use. */
const traces = globalThis as { __injigPreset?: boolean; __injigTransform?: boolean }
const runtime = Reflect.get(globalThis, Symbol.for('injig.jest-runtime')) as
  | { readonly transform: readonly TransformEntry[] }
  | undefined

const WRAP = "module.exports = require('injig/jest-config').withInjig(yourWholeConfig)"

/** Says why the compile step has not seen some code, as far as a test can tell, and what to type. */
export function jestSetupHint(testPath = ''): string {
  const first = earlierTransform(testPath)
  if (first) {
    const [pattern, path] = first
    const name = /.*node_modules[\\/]((?:@[^\\/]+[\\/])?[^\\/]+)/.exec(path)?.[1] ?? path
    return [
      `The \`transform\` entry ${JSON.stringify(pattern)} (${name}) comes first in your Jest config, and hides injig's. Wrap the config:`,
      WRAP,
      'Or change that entry to: ["injig/jest-transform", { "with": "its transformer", "options": { its options } }]',
    ].join('\n')
  }
  if (traces.__injigTransform) {
    return "injig/jest-transform is in use, but reads only TypeScript files outside node_modules that Jest's `transform` sends to it."
  }
  const problem = traces.__injigPreset
    ? "The `transform` in your Jest config hides the preset's injig/jest-transform. Remove it, or wrap the config:"
    : "Add `preset: 'injig'` to the Jest config. If that has a preset or a `transform` already, wrap it instead:"
  return `${problem}\n${WRAP}`
}

/** Finds an entry of Jest's `transform` that matches TypeScript files before injig's own entry does. */
function earlierTransform(testPath: string): TransformEntry | undefined {
  const samples = ['ts', 'tsx', 'mts', 'cts'].map(extension => testPath.replace(/(\.\w+)*$/, `.${extension}`))
  return [...samples, ...(/\.[cm]?tsx?$/.test(testPath) ? [testPath] : [])]
    .map(path => runtime?.transform.find(([pattern]) => new RegExp(pattern).test(path)))
    .find(entry => entry && !/[\\/]compile[\\/]jest[\\/]transform\.js$/.test(entry[1]))
}
