/**
 * Puts the compile step in front of whatever turns TypeScript into JavaScript: tsx, ts-node or Node itself. `import`
 * reaches a file through a `load` hook, and `require` through `Module._extensions`.
 */
import Module, { type LoadFnOutput, type LoadHookContext, type ResolveHookContext } from 'node:module'
import { fileURLToPath } from 'node:url'
import { isInPackage, isTypeScriptSource } from '../source/paths.js'
import { loadStep } from './load-step.cjs'
import { isStoodIn, standIn } from './stand-in.js'
import type { Format } from './step.js'

interface CommonJsModule {
  _compile(code: string, file: string, format?: string): unknown
}
type Extension = (module: CommonJsModule, file: string) => void
type NextLoad<Result> = (url: string, context: LoadHookContext) => Result

function fileOf(url: string): string {
  return url.startsWith('file:') ? fileURLToPath(url) : ''
}

function isDue(file: string): boolean {
  return isTypeScriptSource(file) && !isInPackage(file) && !isStoodIn(file)
}

export function wrapExtensions(): void {
  const extensions: Record<string, Extension> = Reflect.get(Module, '_extensions')
  // A file whose extension has no handler goes to that of `.js`.
  for (const name of ['.js', '.ts', '.tsx', '.cts', '.mts']) {
    const next = extensions[name]
    if (!next) continue
    extensions[name] = (module, file) => {
      // A loader makes CommonJS of every file that is required. Node itself keeps an ES module as it is.
      const step = isDue(file)
        ? loadStep().stepFor(file, extensions['.ts'] ? 'cjs' : loadStep().formatBySyntax(file))
        : undefined
      if (!step) return next(module, file)
      const restore = standIn(file, step.code)
      const { _compile } = module
      module._compile = (code, name, format) => {
        restore()
        module._compile = _compile
        const output = step.finish(code, format)
        return module._compile(output.source, name, output.format)
      }
      try {
        next(module, file)
      } finally {
        restore()
      }
    }
  }
}

/** The `load` hook, written once for both kinds: it yields each call of the next hook, and is given its result. */
function* loading(url: string, context: LoadHookContext): Generator<LoadHookContext, LoadFnOutput, LoadFnOutput> {
  const file = fileOf(url)
  if (!isDue(file)) return yield context
  const asItIs = context.format?.startsWith('module') ? undefined : yield context
  // With no source, Node goes on to `require` the file, and `wrapExtensions` takes over.
  if (asItIs && !asItIs.source) return asItIs
  const format = formatOf(file, asItIs ? asItIs.format : context.format)
  const step = loadStep().stepFor(file, format)
  if (!step) return asItIs ?? (yield context)

  const restore = format === 'cjs' ? standIn(file, step.code, { reachesImports: true }) : undefined
  try {
    // Node's own hook, the last in the chain, takes the source from the context if that has one.
    const loaded = yield { ...context, source: step.code } as LoadHookContext
    const code = typeof loaded.source === 'string' ? loaded.source : new TextDecoder().decode(loaded.source)
    return { ...loaded, ...step.finish(code, loaded.format ?? undefined) } as LoadFnOutput
  } finally {
    restore?.()
  }
}

function formatOf(file: string, nodeFormat: string | null | undefined): Format {
  if (nodeFormat?.startsWith('module')) return 'esm'
  return nodeFormat?.startsWith('commonjs') ? 'cjs' : loadStep().formatBySyntax(file)
}

export function loadSync(url: string, context: LoadHookContext, next: NextLoad<LoadFnOutput>): LoadFnOutput {
  const steps = loading(url, context)
  try {
    let step = steps.next()
    while (!step.done) step = steps.next(next(url, step.value))
    return step.value
  } catch (error) {
    return steps.throw(error).value as never
  }
}

/** The hook for `module.register`, which Node calls in a thread of its own. */
export async function load(
  url: string,
  context: LoadHookContext,
  next: NextLoad<Promise<LoadFnOutput>>,
): Promise<LoadFnOutput> {
  // Under Yarn Plug'n'Play, `require` can have an ES module from an archive only after `import` has loaded it.
  if (process.versions.pnp && isDue(fileOf(url))) await import('oxc-parser')
  const steps = loading(url, context)
  try {
    let step = steps.next()
    while (!step.done) step = steps.next(await next(url, step.value))
    return step.value
  } catch (error) {
    return steps.throw(error).value as never
  }
}

/** Has injig's ES build use V8's code cache: under this condition, its `imports` lead to the files that do. */
export function resolve<Result>(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Result,
): Result {
  const isOwn = /^#(core|testing)$/.test(specifier)
  return next(specifier, isOwn ? { ...context, conditions: [...context.conditions, 'injig-code-cache'] } : context)
}
