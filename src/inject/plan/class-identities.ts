import { splitOptional } from '../keys/anatomy.js'
import { type ClassIds, identityOf, keyId } from '../keys/key-id.js'
import { type AnyClass, type Declaration, isClassKind, type Type } from '../metadata/model.js'
import { namesOf } from '../points/names.js'
import type { Task } from '../task.js'
import { loadClass, loadedClass } from './load-class.js'
import type { PlanState } from './state.js'

/** A class without metadata, such as a package's, has one id as a value and another as a type. The first met stays. */
export class ClassIdentities implements ClassIds {
  constructor(private readonly state: PlanState) {}

  ofUncompiled(value: AnyClass): string {
    return this.state.classIds.get(identityOf(value)) ?? identityOf(value)
  }

  ofDeclaration({ id }: Declaration): string {
    return this.state.classIds.get(id) ?? id
  }

  /** Whether a type is a plain class or interface that `meet` has nothing to settle for. */
  knows(type: Type): boolean {
    if (type.kind === 'declared') {
      const { id, kind, value } = type.declaration
      const known = this.state.declaredClasses.get(id)
      return type.args.length === 0 && (kind === 'interface' || (!!known && (!value || !!known.value)))
    }
    return (
      type.kind === 'value' &&
      typeof type.value === 'function' &&
      !type.declared &&
      this.state.uncompiledClasses.has(identityOf(type.value))
    )
  }

  /** Settles the ids of the classes in some types. It must come before those ids are used. */
  *meet(types: readonly Type[]): Task<void> {
    const { declaredClasses, uncompiledClasses } = this.state
    const declarations: Declaration[] = []
    const values: AnyClass[] = []
    const collector: ClassIds = {
      ofUncompiled: value => String(values.push(value)),
      ofDeclaration: declaration => String(isClassKind(declaration) && declarations.push(declaration)),
    }
    for (const type of types) namesOf(splitOptional(type).present, { kind: 'request' }, name => keyId(name, collector))
    for (const declaration of declarations) {
      const known = declaredClasses.get(declaration.id)
      if (!known || (declaration.value && !known.value)) declaredClasses.set(declaration.id, declaration)
      if (known || uncompiledClasses.isEmpty) continue
      const value = (yield* this.#match([declaration], [...uncompiledClasses.all().values()]))?.value
      if (value) this.#join(identityOf(value), declaration.id)
    }
    for (const value of values) {
      if (uncompiledClasses.has(identityOf(value))) continue
      uncompiledClasses.set(identityOf(value), value)
      if (declaredClasses.isEmpty) continue
      const declaration = (yield* this.#match([...declaredClasses.all().values()], [value]))?.declaration
      if (declaration) this.#join(declaration.id, identityOf(value))
    }
  }

  #join(first: string, second: string): void {
    this.state.classIds.set(first, first)
    this.state.classIds.set(second, first)
  }

  /** Packages are loaded only while a value is still unexplained. */
  *#match(
    declarations: Declaration[],
    all: AnyClass[],
  ): Task<{ declaration: Declaration; value: AnyClass } | undefined> {
    const values = all.filter(value => !this.state.classIds.has(identityOf(value)))
    for (const mayLoad of values.length > 0 ? [false, true] : []) {
      for (const declaration of declarations) {
        const type: Type = { kind: 'declared', declaration, args: [] }
        if (mayLoad && declaration.origin === 'project' && !values.some(({ name }) => name === declaration.name))
          continue
        try {
          const value = mayLoad ? yield* loadClass(type) : loadedClass(type)
          if (value && values.includes(value)) return { declaration, value }
        } catch {
          // A class that cannot be loaded is not one that is at hand. If a real one is needed, that node reports the error.
        }
      }
    }
    return undefined
  }
}
