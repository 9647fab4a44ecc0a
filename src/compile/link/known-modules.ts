/** injig and the test runners. The compile step knows their exports by name, and never reads their files. */
import type { BuiltinName, MarkerName } from '../../metadata/model.js'

/** injig's types that say how to inject something, as `Mocked` does in `Mocked<Shelf>`. */
export const MARKERS: readonly MarkerName[] = [
  'Named',
  'Provider',
  'AsyncProvider',
  'Factory',
  'Config',
  'ConfigGroup',
  'Injected',
  'Mocked',
  'Spied',
  'All',
]

/** injig's types that are keys themselves. */
export const BUILTINS: readonly BuiltinName[] = [
  'Injector',
  'InjectionPoint',
  'ShutdownSignal',
  'LifecycleListener',
  'HealthCheck',
  'HealthIndicator',
  'AdminConsole',
  'AdminResource',
]

/** injig's functions whose calls get metadata, which is how `bind<Clock>()` learns its type argument at run time. */
export const KEYED_FUNCTIONS: readonly string[] = [
  'key',
  'bind',
  'bridge',
  'decorate',
  'intercept',
  'privateModule',
  'bindConfig',
  'bindMock',
  'bindSpy',
  'mock',
  'mocked',
  'spied',
  'sample',
]

export const RUNNER_MOCK_TYPES: readonly string[] = ['Mocked', 'MockedObject', 'SinonStubbedInstance']
export const RUNNER_ARGUMENT_TYPES: readonly string[] = ['TestContext', 'DoneCallback', 'DoneFn', 'Done']
export const RUNNER_TESTS: readonly string[] = ['it', 'test', 'fit', 'xit', 'xtest', 'specify']

export const RUNNER_MODULES = [
  'vitest',
  '@vitest/spy',
  '@vitest/runner',
  '@jest/globals',
  '@jest/types',
  'jest-mock',
  'sinon',
  'mocha',
  'node:test',
]
const INJIG_NAMES = [...MARKERS, ...BUILTINS, ...KEYED_FUNCTIONS, 'harness', 'Key', 'Module', 'Scope', 'InjigError']
const RUNNER_NAMES = [...RUNNER_MOCK_TYPES, ...RUNNER_ARGUMENT_TYPES, ...RUNNER_TESTS, 'jest']

export function isInjig(specifier: string): boolean {
  return specifier === 'injig' || specifier.startsWith('injig/')
}

export function isRunner(specifier: string): boolean {
  return RUNNER_MODULES.includes(specifier)
}

/** Whether injig or a runner exports `name`, so that a barrel's `export * from 'injig'` passes it on. */
export function isKnownExport(specifier: string, name: string): boolean {
  return isInjig(specifier) ? INJIG_NAMES.includes(name) : isRunner(specifier) && RUNNER_NAMES.includes(name)
}
