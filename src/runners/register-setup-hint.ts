/** Why the compile step has not seen some code under Mocha or node:test, and what to type. */
export function registerSetupHint(command: string): string {
  // Set by compile/node/register.cts.
  if (!(Symbol.for('injig.register') in globalThis))
    return `Load injig/register after your TypeScript loader, as in: ${command}`
  return [
    'injig/register is in use, but reads only TypeScript files outside node_modules that are loaded after it.',
    `It must also come after your TypeScript loader, as in: ${command}`,
  ].join('\n')
}
