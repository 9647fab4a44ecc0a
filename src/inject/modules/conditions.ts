import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import type { ClassReader } from '../class-reader.js'
import { type Fault, InjigError, messageOf } from '../errors.js'
import { isCollection, normalise, withoutName } from '../keys/anatomy.js'
import { identityOf } from '../keys/key-id.js'
import { typeOf } from '../keys/keys.js'
import { isThenable } from '../task.js'
import { type Conditional, type Environment, leavesOf } from './declarations.js'
import { anyNameSlot, type BindingView, type Level } from './level.js'

/**
 * Says whether a `when` module is included. Undefined means that it is still being decided, and is left out for now.
 */
export type Decide = (conditional: Conditional, level: Level) => boolean | undefined

/** What other layers add to the reading of modules. */
export interface ModuleExtensions {
  readonly classes: ClassReader
  /** Answers `env.config(name)` in a condition. */
  readonly readProperty: (name: string, bindings: BindingView) => string | undefined
}

export interface ConditionContext extends Pick<BindingView, 'id' | 'use'> {
  readonly surroundings: { readonly profiles: ReadonlySet<string>; readonly extensions: ModuleExtensions }
  readonly faults: Fault[]
  /**
   * One check for each thing that was read from outside. The reading of the modules may be reused while all of them
   * pass.
   */
  readonly observations: (() => boolean)[]
}

/**
 * Thrown to abandon condition B when it asks about a key that condition A may bind, while A is itself waiting for B. A
 * is then decided first, and B is tried again.
 */
const POSTPONED = Symbol('postponed')

/**
 * Decides `when` conditions. Before a condition's question about a key is answered, every other condition that could
 * bind that key is decided. So the order of the modules does not matter. The exception is two conditions that each ask
 * about what the other binds: the one that is declared first is decided first.
 */
export class Conditions {
  readonly #decisions = new Map<string, boolean>()
  readonly #deciding = new Map<string, Conditional>()

  constructor(
    private readonly context: ConditionContext,
    private readonly readWith: (decide: Decide) => Level,
  ) {}

  readonly decide: Decide = (conditional, level) => {
    const id = decisionId(conditional, level)
    if (this.#decisions.has(id) || this.#deciding.has(id)) return this.#decisions.get(id)
    const environment = this.#environment(level.id)
    this.#deciding.set(id, conditional)
    try {
      const holds = evaluate(conditional, environment)
      this.#decisions.set(id, holds)
      this.context.observations.push(() => evaluate(conditional, environment) === holds)
    } catch (error) {
      if (error === POSTPONED) return undefined
      this.#decisions.set(id, false)
      const problem = `a when() condition failed: ${messageOf(error)}`
      this.context.faults.push({ code: 'condition-failed', problem, at: conditional.place(), cause: error })
    } finally {
      this.#deciding.delete(id)
    }
    return this.#decisions.get(id)
  }

  #environment(levelId: string): Environment {
    const { id, use, surroundings } = this.context
    const roots = new Map<string, Level>()
    const view: BindingView = {
      id,
      use,
      levelFor: (key, at) => {
        const root = remembered(roots, id(key), () => this.#readFor(key))
        return root.withPrivates().find(level => level.id === (at?.id ?? levelId)) ?? at ?? root
      },
    }
    return {
      profiles: surroundings.profiles,
      config: name => surroundings.extensions.readProperty(name, view),
      isBound: asked => {
        const key = normalise(typeOf(asked, 'isBound()'))
        const level = view.levelFor(key)
        const bound = level.find(id(key)) ?? level.find(anyNameSlot(id(withoutName(key))))
        const contributed = isCollection(key) ? level.gather(id(key.of), key.kind) : []
        const entries = bound ? [bound] : contributed
        entries.forEach(use)
        return entries.length > 0
      },
    }
  }

  /**
   * Reads the modules far enough to answer a question about one key, deciding only the conditions that could bind it.
   */
  #readFor(key: Type): Level {
    const { id } = this.context
    const wanted = [key, withoutName(key), isCollection(key) ? key.of : key].map(id)
    const mayBind = ({ modules }: Conditional) => leavesOf(modules).some(leaf => wanted.includes(id(leaf.key)))
    if ([...this.#deciding.values()].slice(0, -1).some(mayBind)) throw POSTPONED
    return this.readWith((conditional, level) =>
      mayBind(conditional) ? this.decide(conditional, level) : this.#decisions.get(decisionId(conditional, level)),
    )
  }
}

function decisionId(conditional: Conditional, level: Level): string {
  return `${level.id} ${identityOf(conditional)}`
}

function evaluate({ test }: Conditional, environment: Environment): boolean {
  const answer: unknown = test(environment)
  if (isThenable(answer)) throw new InjigError({ code: 'invalid-argument', problem: 'it must not be async' })
  return Boolean(answer)
}
