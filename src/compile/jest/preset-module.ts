/** The preset, for a Jest config that is an ES module. */
export { default } from './preset.cjs'
