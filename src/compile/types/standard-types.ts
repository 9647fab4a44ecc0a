/** As much of TypeScript's standard library as it takes to follow other types through it. */
import { type Binding, scopeOf } from '../source/scope.js'
import { SourceFile } from '../source/source-file.js'

const FILE = new SourceFile(
  'node_modules/standard.d.ts',
  'node_modules/standard.d.ts',
  `
  type Record<K, V> = { [P in K]: V }
  type Exclude<T, U> = T extends U ? never : T
  type Extract<T, U> = T extends U ? T : never
  type ReturnType<F> = F extends () => infer R ? R : unknown
  type InstanceType<C> = C extends { new (): infer I } ? I : C extends () => infer I ? I : unknown
  type Awaited<T> = T extends Promise<infer V> ? Awaited<V> : T
  type Uppercase<S> = string
  type Lowercase<S> = string
  type Capitalize<S> = string
  type Uncapitalize<S> = string
  type PropertyKey = string | number | symbol

  interface PromiseLike<T> { then(onFulfilled: (value: T) => unknown): Promise<unknown> }
  interface Disposable { [Symbol.dispose](): void }
  interface AsyncDisposable { [Symbol.asyncDispose](): Promise<void> }

  interface Iterable { [Symbol.iterator](): unknown }
  interface Iterator { next(): unknown }
  interface IterableIterator extends Iterable, Iterator {}
  interface Generator extends IterableIterator { return(): unknown; throw(): unknown }
  interface AsyncIterable { [Symbol.asyncIterator](): unknown }
  interface AsyncIterator { next(): Promise<unknown> }
  interface AsyncIterableIterator extends AsyncIterable, AsyncIterator {}
  interface AsyncGenerator extends AsyncIterableIterator { return(): Promise<unknown>; throw(): Promise<unknown> }
  `,
)

export function standardType(name: string): Binding | undefined {
  return scopeOf(FILE).bindings.get(name)
}
