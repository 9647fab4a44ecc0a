/** The properties by which the language and libraries find out what a value is. An open mock has none of them. */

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
  '_isMockFunction',
  'isSinonProxy',
  // DOM nodes, as printers and equality know them
  'nodeType',
  'nodeName',
  'tagName',
  'hasAttribute',
  'isEqualNode',
  'jquery',
  // Values of other libraries
  '_isBuffer',
  '_bsontype',
  'toBSON',
  '_isAMomentObject',
  'isLuxonDateTime',
  'isAxiosError',
])

/** As in `__esModule`, `__v_isRef`, `$$typeof` and `@@__IMMUTABLE_LIST__@@`. */
const MARKER = /^(__|\$\$|@@)/

export function isProbe(key: string): boolean {
  return PROBES.has(key) || MARKER.test(key)
}

/** Jest takes whatever has `calls.all` for a Jasmine spy, and sinon follows `proxy.isSinonProxy` to another spy. */
export function isNestedProbe(owner: string, key: string): boolean {
  return (key === 'all' && owner.endsWith('.calls')) || (key === 'isSinonProxy' && owner.endsWith('.proxy'))
}
