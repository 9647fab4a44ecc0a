/** What the preset and its transformer leave in a test's globals. */
const traces = globalThis as { __injigPreset?: boolean; __injigTransform?: boolean }

const OWN_TRANSFORM = `transform: { '\\\\.[cm]?tsx?$': ['injig/jest-transform', { with: 'ts-jest', options: {} }] }`

/** Why the compile step has not seen some code, as far as a test can tell, and what to type. */
export function jestSetupHint(): string {
  if (traces.__injigTransform) {
    return "injig/jest-transform is in use, but reads only TypeScript files outside node_modules that Jest's `transform` sends to it."
  }
  const problem = traces.__injigPreset
    ? "The `transform` in your Jest config hides the preset's. Remove it, or put injig in front of your compiler:"
    : "Add `preset: 'injig'` to the Jest config. If that has a `transform` for TypeScript, put injig in front of it instead:"
  return `${problem}\n${OWN_TRANSFORM}`
}
