import { splitOptional } from '../keys/anatomy.js'
import { type ClassIds, identityOf, keyId } from '../keys/key-id.js'
import { type AnyClass, type Declaration, isClassKind, type Type } from '../metadata/model.js'
import { hasOneName, namesOf, REQUEST } from '../points/names.js'
import type { Task } from '../task.js'
import { loadClass, loadedClass } from './load-class.js'
import type { PlanState } from './state.js'

/** A class without metadata, such as a package's, has one id as a value and another as a type. The first met stays. */
export class ClassIdentities implements ClassIds {
  constructor(private readonly state: PlanState) {}

  ofUncompiled(value: AnyClass): string {
    const id = identityOf(value)
    return this.state.classIds.get(id) ?? id
  }

  ofDeclaration({ id }: Declaration): string {
    return this.state.classIds.get(id) ?? id
  }

  /** Whether a type is plainly one that `meet` has nothing to settle for. */
  knows(type: Type): boolean {
    if (type.kind === 'value')
      return !type.declared && (typeof type.value !== 'function' || this.state.uncompiledClasses.has(type.value))
    if (type.kind === 'marker') return type.marker !== 'Named' && type.args.every(each => this.knows(each))
    if (type.kind !== 'declared' || type.args.length > 0) return false
    return type.declaration.kind === 'interface' || !this.#addsTo(type.declaration)
  }

  #addsTo({ id, value }: Declaration): boolean {
    const known = this.state.declaredClasses.get(id)
    return !known || (!!value && !known.value)
  }

  /** Settles the ids of the classes in some types. It must come before those ids are used. */
  *meet(types: readonly Type[]): Task<void> {
    const { declaredClasses, uncompiledClasses } = this.state
    const fresh = new Set<AnyClass | Declaration['id']>()
    const collector: ClassIds = {
      ofUncompiled: value => {
        if (!uncompiledClasses.has(value)) fresh.add(value)
        uncompiledClasses.set(value, true)
        return ''
      },
      ofDeclaration: declaration => {
        if (!isClassKind(declaration) || !this.#addsTo(declaration)) return ''
        if (!declaredClasses.has(declaration.id)) fresh.add(declaration.id)
        declaredClasses.set(declaration.id, declaration)
        return ''
      },
    }
    const collect = (name: Type) => keyId(name, collector)
    for (const type of types) {
      if (hasOneName(type, REQUEST)) collect(type)
      else namesOf(splitOptional(type).present, REQUEST, collect)
    }
    if (fresh.size > 0 && !declaredClasses.isEmpty && !uncompiledClasses.isEmpty) yield* this.#match(fresh)
  }

  /** Packages are loaded only while a value is still unexplained. */
  *#match(fresh: ReadonlySet<AnyClass | Declaration['id']>): Task<void> {
    const { declaredClasses, uncompiledClasses, classIds } = this.state
    const values = [...uncompiledClasses.all().keys()].filter(value => !classIds.has(identityOf(value)))
    const newValues = values.filter(value => fresh.has(value))
    const names = new Set(values.map(value => value.name))
    for (const mayLoad of [false, true]) {
      for (const declaration of declaredClasses.all().values()) {
        const candidates = fresh.has(declaration.id) ? values : newValues
        const isWorthLoading = mayLoad && (declaration.origin !== 'project' || names.has(declaration.name))
        if (mayLoad && !(isWorthLoading && candidates.some(value => !classIds.has(identityOf(value))))) continue
        const type: Type = { kind: 'declared', declaration, args: [] }
        try {
          const value = mayLoad ? yield* loadClass(type) : loadedClass(type)
          if (!value || !candidates.includes(value) || classIds.has(identityOf(value))) continue
          const id = fresh.has(value) ? declaration.id : identityOf(value)
          for (const own of [declaration.id, identityOf(value)]) classIds.set(own, id)
        } catch {
          // A class that cannot be loaded is not one that is at hand. If a real one is needed, that node reports the error.
        }
      }
    }
  }
}
