import { type AnyClass, type Declaration, isClassKind, type Type } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import { remembered } from '../../metadata/remembered.js'
import { splitOptional } from '../keys/anatomy.js'
import { type ClassIds, identityOf, keyId } from '../keys/key-id.js'
import { asDeclared } from '../keys/results.js'
import { hasOneName, type Names, namesOf, REQUEST } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { loadClass, loadedClass } from './load-class.js'
import type { PlanState } from './state.js'

/** A class as the planner meets it: as a value that the compile step has not seen, or as a declared type. */
type Met = AnyClass | Declaration

const classesByType = new WeakMap<Type, Met[]>()
const namesBySignature = new Map<string, WeakMap<Point, Names>>()

/**
 * Gives a class one id, whether it is met as a value or as a type. The compile step does not see a package's classes,
 * so nothing says that the value in `bind(Redis)` is the type in `redis: Redis`. This class finds such pairs by loading
 * the declared classes and comparing them with the values. Both then go by the id of whichever was met first.
 */
export class ClassIdentities implements ClassIds {
  #signature: string | undefined

  constructor(private readonly state: PlanState) {}

  readonly id = (type: Type): string => keyId(type, this)

  ofUncompiled(value: AnyClass): string {
    const id = identityOf(value)
    return this.state.classIds.get(id) ?? id
  }

  ofDeclaration({ id }: Declaration): string {
    return this.state.classIds.get(id) ?? id
  }

  /** A text that is equal for two plans if they give every type the same id. */
  get signature(): string {
    this.#signature ??= [...this.state.classIds.all()].sort().join()
    return this.#signature
  }

  /**
   * The names of a point, whose `type` is given without `undefined` and `null`. Plans with the same signature share the
   * answer, because it is slow to work out for a library's generic types.
   */
  namesOf(type: Type, point: Point): Names {
    if (hasOneName(type, point)) return namesOf(type, point, this.id)
    const known = remembered(namesBySignature, this.signature, () => new WeakMap<Point, Names>())
    return remembered(known, point, () => namesOf(type, point, this.id))
  }

  /** Whether every class in a type has been met already, so that `meet` can be skipped. */
  knows(type: Type): boolean {
    return !classesIn(type).some(met => this.#isNew(met))
  }

  #isNew(met: Met): boolean {
    if (typeof met === 'function') return !this.state.uncompiledClasses.has(met)
    const known = this.state.declaredClasses.get(met.id)
    return !known || (!!met.value && !known.value)
  }

  /** Settles the ids of the classes in some types. Call it before asking for the id of any of those types. */
  *meet(types: readonly Type[]): Task<void> {
    const { declaredClasses, uncompiledClasses } = this.state
    const fresh = new Set<AnyClass | Declaration['id']>()
    for (const type of types) {
      for (const met of classesIn(type)) {
        if (!this.#isNew(met)) continue
        if (typeof met === 'function') {
          fresh.add(met)
          uncompiledClasses.set(met, true)
        } else {
          if (!declaredClasses.has(met.id)) fresh.add(met.id)
          declaredClasses.set(met.id, met)
        }
      }
    }
    if (fresh.size > 0 && !declaredClasses.isEmpty && !uncompiledClasses.isEmpty) yield* this.#match(fresh)
  }

  /**
   * Pairs values with declarations. Classes that are loaded already are tried first, and the search ends as soon as
   * every value has its pair, so that no package is loaded without need.
   */
  *#match(fresh: ReadonlySet<AnyClass | Declaration['id']>): Task<void> {
    const { declaredClasses, uncompiledClasses, classIds } = this.state
    const values = new Set([...uncompiledClasses.all().keys()].filter(value => !classIds.has(identityOf(value))))
    const names = new Set(Array.from(values, value => value.name))
    const hasNewValue = [...values].some(value => fresh.has(value))
    const declarations = [...declaredClasses.all().values()].filter(({ id }) => hasNewValue || fresh.has(id))
    const loadable = declarations.filter(({ origin, name }) => origin !== 'project' || names.has(name))
    for (const [index, declaration] of [...declarations, ...loadable].entries()) {
      if (values.size === 0) return
      const type: Type = { kind: 'declared', declaration, args: [] }
      try {
        const value = index < declarations.length ? loadedClass(type) : yield* loadClass(type)
        // If neither the value nor the declaration is new, the plan has used both ids already, and it is too late to
        // join them.
        if (!value || !(fresh.has(value) || fresh.has(declaration.id)) || !values.delete(value)) continue
        const id = fresh.has(value) ? declaration.id : identityOf(value)
        for (const own of [declaration.id, identityOf(value)]) classIds.set(own, id)
        this.#signature = undefined
      } catch {
        // A class that fails to load cannot be one of the values. If the plan needs to build it, its node reports the
        // error.
      }
    }
  }
}

/** The classes whose ids are part of a type's names. */
function classesIn(type: Type): Met[] {
  // Not cached: an explicit list makes a new `Type` for each use of a class, so the cache would never be hit.
  if (type.kind === 'value' && !type.declared)
    return typeof type.value === 'function' ? [classMetadata(type.value)?.declaration ?? type.value] : []
  return remembered(classesByType, type, () => {
    const found: Met[] = []
    const collector: ClassIds = {
      ofUncompiled: value => String(found.push(value)),
      ofDeclaration: declaration => String(isClassKind(declaration) && found.push(declaration)),
    }
    const { names } = namesOf(splitOptional(type).present, REQUEST, name => keyId(name, collector))
    for (const { type } of names) if (asDeclared(type) !== type) keyId(asDeclared(type), collector)
    return found
  })
}
