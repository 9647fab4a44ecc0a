import { type ClassIds, identityOf } from '../keys/key-id.js'
import type { AnyClass, Declaration, Type } from '../metadata/model.js'
import type { Task } from '../task.js'
import { loadClass, loadedClass } from './load-class.js'
import type { Lessons, PlanState } from './state.js'

/** A class without metadata, such as a package's, has one id as a value and another as a type. This joins them. */
export class ClassIdentities implements ClassIds {
  constructor(
    private readonly state: PlanState,
    private readonly before: PlanState,
    private readonly lessons: Lessons,
  ) {}

  ofUncompiled(value: AnyClass): string {
    const id = identityOf(value)
    if (!this.state.uncompiledClasses.has(id)) this.state.uncompiledClasses.set(id, value)
    return this.state.aliases.get(id) ?? id
  }

  ofDeclaration(declaration: Declaration): string {
    const { id, kind } = declaration
    if (kind !== 'class' && kind !== 'abstract-class') return id
    const known = this.state.declaredClasses.get(id)
    const saysMore = declaration.value ? !known?.value : declaration.load && !known
    if (saysMore) this.state.declaredClasses.set(id, declaration)
    return this.state.aliases.get(id) ?? id
  }

  /** Learns which values and types are one class. Packages are loaded only while some value is still unexplained. */
  *join(): Task<void> {
    const { uncompiledClasses, declaredClasses, aliases } = this.state
    if (uncompiledClasses.isEmpty || declaredClasses.isEmpty) return
    if (uncompiledClasses.added.size + declaredClasses.added.size === 0) return

    const explained = new Set([...aliases.all()].flat())
    const strangers = new Set([...uncompiledClasses.all()].flatMap(([id, value]) => (explained.has(id) ? [] : [value])))
    const match = (declaration: Declaration, value: AnyClass | undefined) => {
      if (!value || !strangers.delete(value)) return
      // The id that an earlier plan has used must stay.
      const valueId = identityOf(value)
      if (this.before.uncompiledClasses.has(valueId)) this.lessons.aliases.set(declaration.id, valueId)
      else this.lessons.aliases.set(valueId, declaration.id)
    }

    const declarations = [...declaredClasses.all().values()]
    for (const declaration of declarations) match(declaration, loadedClass(typeOf(declaration)))
    for (const declaration of declarations) {
      const mayMatch = declaration.origin !== 'project' || [...strangers].some(({ name }) => name === declaration.name)
      if (strangers.size === 0 || !mayMatch) continue
      try {
        match(declaration, yield* loadClass(typeOf(declaration)))
      } catch {
        // A class that cannot be loaded is not one that is at hand. If a real one is needed, that plan reports the error.
      }
    }
  }
}

function typeOf(declaration: Declaration): Type {
  return { kind: 'declared', declaration, args: [] }
}
