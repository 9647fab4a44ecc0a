import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { type Fault, faultsOf } from '../errors.js'
import { isCollection } from '../keys/anatomy.js'
import { identityOf } from '../keys/key-id.js'
import { printBind } from '../keys/print-code.js'
import { printValue } from '../keys/print-value.js'
import { type ConditionContext, Conditions, type Decide } from './conditions.js'
import type { Module } from './declarations.js'
import { type Binding, type Declaration, declarationIn, type PrivateModule } from './declarations.js'
import { anyNameSlot, Entry, Level } from './level.js'
import { absorb, addEntry, addWrapper, overlay } from './merge.js'
import { slotOf } from './slots.js'

/** Turns modules into levels of plain bindings. `createRoot` gives an empty level for them. */
export function readModules(modules: Module, createRoot: () => Level, context: ConditionContext): Level {
  const readWith = (decide: Decide, given: ConditionContext) => {
    const root = createRoot()
    new Reader(given, decide).readLayer(modules, root, 0, undefined)
    return root
  }
  // Conditions read the modules in part. The faults of those readings are dropped, because the full reading finds them
  // too.
  const conditions = new Conditions(context, decide => readWith(decide, { ...context, faults: [], observations: [] }))
  return readWith(conditions.decide, context)
}

interface Position {
  readonly level: Level
  readonly rank: number
  readonly module: string | undefined
  readonly seen: Set<unknown>
}

class Reader {
  #lastRank = 0

  constructor(
    private readonly context: ConditionContext,
    private readonly decide: Decide,
  ) {}

  readLayer(modules: Module, level: Level, rank: number, module: string | undefined): Level {
    this.#read(modules, { level, rank, module, seen: new Set() })
    return level
  }

  #read(module: unknown, position: Position): void {
    const declaration = declarationIn(module)
    if (position.seen.has(declaration ?? module)) return
    position.seen.add(declaration ?? module)
    if (declaration) {
      this.#declare(declaration, position)
    } else if (Array.isArray(module)) {
      if (!Object.isFrozen(module)) this.#observeArray(module)
      for (const each of module) this.#read(each, position)
    } else {
      this.context.faults.push(this.#notAModule(module, position))
    }
  }

  #declare(declaration: Declaration, position: Position): void {
    const { level, rank, module } = position
    const { id, faults, observations } = this.context
    switch (declaration.kind) {
      case 'binding':
        this.#bind(declaration, position)
        break
      case 'wrapper':
        addWrapper(level, id(declaration.key), { wrapper: declaration, rank })
        break
      case 'group':
        this.#read(declaration.modules, { ...position, module: declaration.name })
        break
      case 'conditional':
        if (this.decide(declaration, level)) this.#read(declaration.modules, position)
        break
      case 'deferred':
        try {
          const content = declaration.read()
          observations.push(() => declaration.read() === content)
          this.#read(content, position)
        } catch (error) {
          faults.push(...faultsOf(error))
        }
        break
      case 'override': {
        const base = this.readLayer(declaration.base, level.isEmpty ? level : besides(level), rank, module)
        const layer = this.readLayer(declaration.layer, besides(level), ++this.#lastRank, module)
        overlay(base, layer, declaration.strict, faults)
        if (base !== level) absorb(level, base, faults)
        break
      }
      case 'private': {
        const outer = besides(level)
        const inner = new Level(`${level.id}/${identityOf(declaration)}`, level.owner, outer)
        outer.privates.set(declaration, this.readLayer(declaration.modules, inner, rank, module))
        for (const key of declaration.expose) this.#expose(key, declaration, inner, outer)
        absorb(level, outer, faults)
      }
    }
  }

  #bind(binding: Binding, { level, rank, module }: Position): void {
    const { id, surroundings, faults } = this.context
    const slot = slotOf(binding, id, surroundings.extensions.classes)
    if (typeof slot === 'string') addEntry(level, slot, new Entry(binding, level, rank, module), faults)
    else faults.push({ ...slot, at: binding.place() })
  }

  #expose(key: Type, { place }: PrivateModule, inner: Level, outer: Level): void {
    const { id, faults } = this.context
    const filed = (slot: string) =>
      [inner.bindings.get(slot), inner.defaults.get(slot)].flatMap(entry => (entry ? [{ slot, entry }] : []))
    const contributed = (slot: string) =>
      (inner.contributions.get(slot) ?? [])
        .filter(({ binding }) => !isCollection(key) || (key.kind === 'map') === (binding.into?.mapKey !== undefined))
        .map(entry => ({ slot, entry }))
    const bound = [...filed(id(key)), ...filed(anyNameSlot(id(key)))]
    const exposed = bound.length > 0 ? bound : contributed(id(isCollection(key) ? key.of : key))
    for (const { slot, entry } of exposed) addEntry(outer, slot, entry, faults)
    if (exposed.length === 0) {
      faults.push({
        code: 'exposed-unbound',
        problem: `a private module exposes ${printType(key)} but does not bind it`,
        at: place(),
        fix: `Add inside it: ${printBind(key)}`,
      })
    }
  }

  /** Notes an array's items, so that a cached reading is thrown away if the user changes the array. */
  #observeArray(array: readonly unknown[]): void {
    const before = [...array]
    this.context.observations.push(
      () => array.length === before.length && before.every((each, at) => each === array[at]),
    )
  }

  #notAModule(value: unknown, { module }: Position): Fault {
    const at = module === undefined ? undefined : `module ${JSON.stringify(module)}`
    const foreign = this.context.surroundings.extensions.classes.foreignModule(value)
    if (foreign) {
      const nest = foreign.includes('NestJS module') ? "\nFor the whole module: nestModule(…), from 'injig/nest'" : ''
      return {
        code: 'foreign-module',
        problem: `${printValue(value)} is ${foreign}, which injig does not read`,
        at,
        fix: `Bind what the test needs, or take it from a running container: bridge(MyService).from(container)${nest}`,
      }
    }
    return { code: 'invalid-module', problem: `${printValue(value)} is not a module`, at, fix: fixForNonModule(value) }
  }
}

/**
 * An empty level with the same id and parent. A layer is read into such a level, and then merged into the real level.
 */
function besides(level: Level): Level {
  return new Level(level.id, level.owner, level.parent)
}

function fixForNonModule(value: unknown): string {
  if (value === undefined) return 'An import cycle may have left it undefined.'
  if (typeof value === 'function')
    return `For a class, write bind(${value.name}). A function that makes a module must be called.`
  if (typeof value === 'object' && value !== null && 'with' in value) return 'Finish it: override(…).with(…)'
  if (typeof value === 'object' && value !== null && 'from' in value) return 'Finish it: bridge(…).to(…) or .from(…)'
  return 'A module is a declaration such as bind(…), or an array of modules.'
}
