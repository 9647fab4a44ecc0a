/**
 * A probe is a property that the language or a library reads to find out what a value is. An open mock must lack all of
 * them.
 */

const PROBES = new Set([
  // Promises, JSON and classes
  'then',
  'toJSON',
  'prototype',
  'caller',
  'arguments',
  // Matchers and spies
  'asymmetricMatch',
  'toAsymmetricMatcher',
  'jasmineMatches',
  'jasmineToString',
  'isSinonProxy',
  // DOM nodes, as printers and equality know them
  'nodeType',
  'nodeName',
  'tagName',
  'hasAttribute',
  'isEqualNode',
  'jquery',
  // Values of other libraries
  '_bsontype',
  'toBSON',
  'isLuxonDateTime',
  'isAxiosError',
])

/** As in `__esModule`, `__v_isRef`, `$$typeof`, `@@__IMMUTABLE_LIST__@@` and `_isFunctionMatcher`. */
const MARKER = /^(__|\$\$|@@|_is[A-Z])/

/**
 * Ordinary method names that are also probes. Each is listed with the rxjs type guard that would mistake an object with
 * that method for one of its own.
 */
const GUARDS = new Map([
  ['schedule', 'isScheduler'],
  ['lift', 'isObservable'],
  ['getReader', 'isReadableStreamLike'],
])

export function isProbe(key: string): boolean {
  return PROBES.has(key) || MARKER.test(key)
}

/**
 * Whether one of those type guards is reading the key. Only the stack tells the code's `jobs.schedule(…)` from
 * `of(jobs)` looking for a scheduler.
 */
export function isProbedByGuard(key: string): boolean {
  const guard = GUARDS.get(key)
  return guard !== undefined && !!new Error().stack?.includes(guard)
}

/** Jest takes whatever has `calls.all` for a Jasmine spy, and sinon follows `proxy.isSinonProxy` to another spy. */
export function isNestedProbe(owner: string, key: string): boolean {
  return (key === 'all' && owner.endsWith('.calls')) || (key === 'isSinonProxy' && owner.endsWith('.proxy'))
}
