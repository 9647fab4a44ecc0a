/**
 * On Node 20 the hooks are loaded twice, in the main thread for `require` and in another for `import`, and most projects
 * load their TypeScript in only one of the two. So the compile step is loaded with a thread's first TypeScript file.
 */
export function loadStep(): typeof import('./step.js', { with: { 'resolution-mode': 'import' }}) {
  return require('./step.js')
}
