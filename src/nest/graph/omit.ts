/** The `omit` option: Nest's scanner passes over some modules as if nothing imported them. */
import type { DynamicModule, ForwardReference, Type } from '@nestjs/common'
import type { NestContainer } from '@nestjs/core'
import type { DependenciesScanner } from '@nestjs/core/scanner.js'
import { throwIfAny } from '../../inject/errors.js'
import { classMetadata } from '../../metadata/read.js'
import { intercept } from '../internals.js'

type Imported = Type | DynamicModule | ForwardReference | undefined

/** Gives a function to call after the scan, which throws if some module of the list was not met. */
export function omitModules(omit: readonly Type[], scanner: DependenciesScanner, container: NestContainer): () => void {
  const unmet = new Set(omit)
  const isOmitted = (imported: unknown) => {
    const found = omit.find(each => isFormOf(each, imported as Imported))
    if (found) unmet.delete(found)
    return found !== undefined
  }
  /** Makes a method do nothing, and give `result`, when its first argument holds an omitted module. */
  const skip = (holder: object, method: string, moduleIn: (first: never) => unknown, result?: unknown) =>
    intercept<Promise<unknown>, [never]>(holder, method, async (proceed, first) =>
      isOmitted(await moduleIn(first)) ? result : proceed(),
    )

  type Step = { moduleDefinition: unknown; scope?: unknown[] }
  // The root and lazily loaded modules have no scope, as nothing imports them.
  skip(scanner, 'scanForModules', ({ moduleDefinition, scope }: Step) => scope && moduleDefinition, [])
  skip(scanner, 'insertImport', imported => imported)
  // The container adds the imports of a dynamic module by itself.
  intercept<Promise<void>, [unknown[] | undefined, ...unknown[]]>(
    container,
    'addDynamicModules',
    async (add, imports, ...rest) => {
      const resolved = await Promise.all(imports ?? [])
      return add(
        imports?.filter((_, index) => !isOmitted(resolved[index])),
        ...rest,
      )
    },
  )
  // Nest refuses to export a module that is not imported. The method has the shorter name in Nest 10.
  const addExport = 'addExportedProviderOrModule' in container ? 'addExportedProviderOrModule' : 'addExportedProvider'
  intercept<unknown>(container, addExport, (add, exported) => (isOmitted(exported) ? undefined : add()))

  return () =>
    throwIfAny(
      [...unmet].map(({ name }) => ({
        code: 'invalid-option',
        problem: `omit names ${name}, but no module of the application imports it`,
        fix: `Remove ${name} from omit. If only another omitted module imports it, it is left out already.`,
      })),
    )
}

function isFormOf(omitted: Type, imported: Imported): boolean {
  if (typeof imported !== 'object' || imported === null) return imported === omitted
  if ('forwardRef' in imported) return isFormOf(omitted, imported.forwardRef())
  const { module } = imported
  if (typeof module !== 'function') return false
  // A package's `XModule.forFeature()` may give a module of another class, `XFeatureModule`, which it does not export.
  const isHelper =
    !classMetadata(module) && module.name.replace(/(Core|Root|Feature)Module$/, 'Module') === omitted.name
  return module === omitted || (isHelper && module.name !== omitted.name)
}
