/** The class of a token's mock. A token such as 'jobs' has none of its own, but the parameters that receive it do. */
import { emittedClass, nearestMetadata, ownMetadata } from '../frameworks/reflection.js'
import { valueTypeOf } from '../inject/keys/anatomy.js'
import { loadedClass } from '../inject/plan/load-class.js'
import type { Site } from '../inject/plan/planner.js'
import type { AnyClass } from '../metadata/model.js'

/**
 * The class that the sites declare, as `Queue` in `@Inject('jobs') jobs: Queue`. If they declare a class and its
 * subclass, the subclass, since its instances fit both.
 */
export function classDeclaredAt(sites: readonly Site[]): AnyClass | undefined {
  const classes = sites.flatMap(site => loadedClass(valueTypeOf(site.type)) ?? emittedClassAt(site) ?? [])
  return classes.find(each => !classes.some(other => other.prototype instanceof each))
}

/** `emitDecoratorMetadata` holds the class even where the compile step has no way to load it. */
function emittedClassAt({ point: { consumer, kind, position, name } }: Site): AnyClass | undefined {
  if (!consumer) return undefined
  if (kind === 'field') return emittedClass(ownMetadata('design:type', consumer.prototype, name))
  const parameters = kind === 'parameter' ? nearestMetadata<unknown[]>('design:paramtypes', consumer) : undefined
  return position === undefined ? undefined : emittedClass(parameters?.[position])
}
