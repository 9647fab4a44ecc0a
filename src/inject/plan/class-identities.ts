import { type AnyClass, type Declaration, isClassKind, type Type } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import { remembered } from '../../metadata/remembered.js'
import { splitOptional } from '../keys/anatomy.js'
import { type ClassIds, identityOf, keyId } from '../keys/key-id.js'
import { hasOneName, type Names, namesOf, REQUEST } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { loadClass, loadedClass } from './load-class.js'
import type { PlanState } from './state.js'

type Met = AnyClass | Declaration

const classesByType = new WeakMap<Type, Met[]>()
const namesBySignature = new Map<string, WeakMap<Point, Names>>()

/** A class without metadata, such as a package's, has one id as a value and another as a type. The first met stays. */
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

  /** Equal for two plans that give all types the same ids. */
  get signature(): string {
    this.#signature ??= [...this.state.classIds.all()].sort().join()
    return this.#signature
  }

  /** `type` is the point's, without `undefined` and `null`. Plans share the answer, as a library's generics make it slow. */
  namesOf(type: Type, point: Point): Names {
    if (hasOneName(type, point)) return namesOf(type, point, this.id)
    const known = remembered(namesBySignature, this.signature, () => new WeakMap<Point, Names>())
    return remembered(known, point, () => namesOf(type, point, this.id))
  }

  /** Whether `meet` has nothing to settle for a type. */
  knows(type: Type): boolean {
    return !classesIn(type).some(met => this.#isNew(met))
  }

  #isNew(met: Met): boolean {
    if (typeof met === 'function') return !this.state.uncompiledClasses.has(met)
    const known = this.state.declaredClasses.get(met.id)
    return !known || (!!met.value && !known.value)
  }

  /** Settles the ids of the classes in some types. It must come before those ids are used. */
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

  /** Packages are loaded only while a value is still unexplained. */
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
        // Two ids that are both in use stay apart.
        if (!value || !(fresh.has(value) || fresh.has(declaration.id)) || !values.delete(value)) continue
        const id = fresh.has(value) ? declaration.id : identityOf(value)
        for (const own of [declaration.id, identityOf(value)]) classIds.set(own, id)
        this.#signature = undefined
      } catch {
        // A class that cannot be loaded is not one that is at hand. If a real one is needed, that node reports the error.
      }
    }
  }
}

/** The classes whose ids are part of a type's names. */
function classesIn(type: Type): Met[] {
  // An explicit list makes a type for each use of a class, so those are not worth keeping.
  if (type.kind === 'value' && !type.declared)
    return typeof type.value === 'function' ? [classMetadata(type.value)?.declaration ?? type.value] : []
  return remembered(classesByType, type, () => {
    const found: Met[] = []
    const collector: ClassIds = {
      ofUncompiled: value => String(found.push(value)),
      ofDeclaration: declaration => String(isClassKind(declaration) && found.push(declaration)),
    }
    namesOf(splitOptional(type).present, REQUEST, name => keyId(name, collector))
    return found
  })
}
