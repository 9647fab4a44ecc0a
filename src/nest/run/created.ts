/** `ModuleRef.create` and `LazyModuleLoader` construct objects that the scan has not seen. The test's doubles reach those too. */
import { LazyModuleLoader, ModuleRef } from '@nestjs/core'
import { runTask } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import type { Scan } from '../graph/scan.js'
import { classOf, type InstanceWrapper, type Module, tokenOf } from '../graph/wrappers.js'
import { intercept, internal } from '../internals.js'
import { onEachInstance } from './instances.js'
import type { LateSupplies } from './late.js'
import type { Replacements } from './replacements.js'

export function supplyCreatedObjects(scan: Scan, late: LateSupplies): void {
  // Every module has a `ModuleRef`, and they all share this one function.
  async function instantiateClass(this: ModuleRef, built: AnyClass, ...rest: unknown[]) {
    const original = internal<(...args: unknown[]) => Promise<unknown>>(ModuleRef.prototype, 'instantiateClass')
    const create = () => original.call(this, built, ...rest)
    const standIn = await runTask(late.standInFor(built))
    if (standIn && 'observe' in standIn) return standIn.observe(await create())
    return standIn?.isReplacement ? standIn.value : create()
  }
  for (const { providers } of scan.modules) {
    Object.assign(providers.get(ModuleRef)?.instance as object, { instantiateClass })
  }
}

/** Like the application, the loader scans its modules before it builds them. */
export function supplyLazyModules(scan: Scan, late: LateSupplies, replacements: Replacements): void {
  const supply = async (wrapper: InstanceWrapper) => {
    const built = classOf(wrapper)
    const standIn =
      (await runTask(late.replacementOf(tokenOf(wrapper)))) ?? (built && (await runTask(late.standInFor(built))))
    if (standIn && 'observe' in standIn) onEachInstance(wrapper, standIn.observe)
    else if (standIn) replacements.put(wrapper, standIn.value)
  }
  const [nestsOwn] = scan.modules
  // The `metatype` of this wrapper is the factory that makes the loader.
  intercept<object>(nestsOwn?.providers.get(LazyModuleLoader) as InstanceWrapper, 'metatype', makeLoader => {
    const loader = makeLoader()
    const builder = internal<object>(loader, 'instanceLoader')
    intercept<Promise<void>, [Map<string, Module>]>(builder, 'createInstancesOfDependencies', async (build, loaded) => {
      const added = [...loaded.values()].filter(module => !scan.modules.includes(module))
      for (const wrapper of scan.wrappers(added)) await supply(wrapper)
      return build()
    })
    return loader
  })
}
