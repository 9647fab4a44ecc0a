import type { VitestContext, WorkerOptions } from './protocol.js'

/** Under this condition, package.json's `imports` lead to the files that use V8's code cache. */
const FLAG = '--conditions=injig-code-cache'

/**
 * Has Vitest's workers load injig from V8's code cache. Node resolves every import in a worker under the same conditions,
 * so a test file still has one copy of injig. Browser mode starts no such worker. The pools `vmThreads`
 * and `vmForks` are left as they are, since injig cannot run a cached script in their contexts.
 */
export function useCodeCache({ vitest, project }: VitestContext): void {
  const add = (options: WorkerOptions = {}) => {
    const { execArgv = [] } = options
    return Object.assign(options, { execArgv: execArgv.includes(FLAG) ? execArgv : [...execArgv, FLAG] })
  }
  if (project.config?.pool?.startsWith('vm')) return
  if (project.config?.execArgv) add(project.config)
  else {
    // Vitest 3 has the option once for each pool.
    const pools = vitest.config.poolOptions ?? {}
    for (const pool of ['forks', 'threads']) pools[pool] = add(pools[pool])
    vitest.config.poolOptions = pools
  }
}
