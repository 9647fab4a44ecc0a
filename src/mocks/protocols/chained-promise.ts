/**
 * A promise that also has the methods of a query. A test stubs `model.find` to resolve to some rows, and the code goes on
 * with `.sort().limit(3).exec()`: each call is recorded on the query's mock, and leads to the same rows.
 */
import type { MockOwner } from '../proxy/mock-spec.js'

const queries = new WeakMap<object, MockOwner>()

export function chainedPromise(promise: Promise<unknown>, query: MockOwner): Promise<unknown> {
  const isQueryMember = (key: string | symbol) => !(key in Promise.prototype) && query.layout.members.has(key)
  const prototype = new Proxy(Object.create(Promise.prototype), {
    get: (target, key, receiver) =>
      isQueryMember(key) ? Reflect.get(query.proxy, key) : Reflect.get(target, key, receiver),
  })
  const chained = Object.setPrototypeOf(promise.then(), prototype)
  queries.set(chained, query)
  return chained
}

export function queryOf(value: unknown): MockOwner | undefined {
  return queries.get(value as object)
}
