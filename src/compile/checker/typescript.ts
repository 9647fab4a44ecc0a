/** TypeScript's API. It is loaded when the checker first starts, because loading it takes longer than most files do. */
import type { SyntaxKind as SyntaxKinds } from 'typescript-7/ast'
import type * as Api from 'typescript-7/sync'
import loadTypeScript from './load-typescript.cjs'

export type { Node as TsNode } from 'typescript-7/ast'
export type { Signature as TsSignature, Symbol as TsSymbol, Type as TsType } from 'typescript-7/sync'

export let ts: typeof Api
export let SyntaxKind: typeof SyntaxKinds
export let serverFS: typeof import('typescript-7/fs').serverFS

export function useTypeScript(): void {
  if (!ts) ({ api: ts, SyntaxKind, serverFS } = loadTypeScript())
}

/**
 * A _job_ is work that calls the checker and gives a `T`. Each call is a round trip to another process, so a job is a
 * generator that yields its calls, as in `yield* type.getSymbol.gen()`. The API runs many jobs side by side, and sends
 * the next call of each in one message.
 */
// biome-ignore lint/suspicious/noExplicitAny: what a job is resumed with depends on the question that it asked
export type Job<T> = Generator<Api.APIRequestGeneratorYield, T, any>

/** A job that gives `answer` without calling the checker. */
export function* known<T>(answer: T): Job<T> {
  yield* []
  return answer
}

/** Runs a job for each item, side by side. */
export function* each<T, R>(items: readonly T[], job: (item: T, index: number) => Job<R>): Job<R[]> {
  if (items.length <= 1) return items.length === 0 ? [] : [yield* job(items[0] as T, 0)]
  return (yield* ts.all(...items.map(job))) as R[]
}
