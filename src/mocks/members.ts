import type { AnyClass, Type } from '../inject/metadata/model.js'
import type { AnyFunction } from './doubles.js'
import { decidesEquality, uniqueTagOf } from './facade.js'
import { isPlainObject } from './identity.js'
import { type Layout, layoutOf, loadedClassOf, OPEN, type Slot } from './layout.js'
import type { Maker } from './made-up.js'
import { isProbe } from './probes.js'
import { functionBehaviour, type ProtocolOwner, protocolBehaviour } from './protocols.js'
import { type Behaviour, callingThrough, type SpyGroup } from './spy.js'
import {
  becomesSpy,
  copyData,
  holdsBehaviour,
  lacksCollaborator,
  type StubProperties,
  stubProperties,
} from './stubs.js'
import { hasMethods, UNKNOWN } from './type-facts.js'
import type { Unstubbed } from './unstubbed.js'

type Key = string | symbol

/** How the harness supplies a mock's collaborators. */
export interface Supplier {
  has(name: string): boolean
  get(name: string): unknown
}

/** What all the mocks of one test share. */
export interface Workshop {
  readonly spies: SpyGroup
  readonly unstubbed: Unstubbed
  make(spec: MockSpec): object
}

export interface MockSpec {
  readonly layout: Layout
  readonly name: string
  readonly instanceOf?: AnyClass | undefined
  readonly stubs?: object | undefined
  readonly copiesData?: boolean | undefined
  readonly supplier?: Supplier | undefined
  /** For a method: the mock that has it. */
  readonly owner?: object | undefined
  /** For a function: what it does unless the test stubs it. */
  readonly behaviour?: Behaviour | undefined
}

const NO_STUBS: StubProperties = new Map()

/** Makes up results for one member or function. */
export function makerFor(workshop: Workshop, self: object, name: string): Maker {
  let mocks: Map<Type, object> | undefined
  return {
    self,
    mockOf(type) {
      mocks ??= new Map()
      const instanceOf = loadedClassOf(type)
      const mock = mocks.get(type) ?? workshop.make({ layout: layoutOf(type, instanceOf), name, instanceOf })
      mocks.set(type, mock)
      return mock
    },
  }
}

/** A mock's members, each made when first read: from its stubs, else from the harness, else from its type. */
export class Members {
  readonly made = new Map<Key, unknown>()
  readonly #stubs: StubProperties

  constructor(
    private readonly workshop: Workshop,
    private readonly spec: MockSpec,
    private readonly mock: ProtocolOwner,
  ) {
    this.#stubs = spec.stubs ? stubProperties(spec.stubs) : NO_STUBS
  }

  isDeclared(key: Key): boolean {
    return this.#stubs.has(key) || this.spec.layout.members.has(key)
  }

  /** Whether an undeclared key is taken for a member. */
  isAssumed(key: Key): boolean {
    const { layout } = this.spec
    if (!layout.isOpen || typeof key !== 'string' || isProbe(key)) return false
    if (layout.isCallable && key in Function.prototype) return layout.isUnknown && !!functionBehaviour(key, this.mock)
    return !(key in Object.prototype)
  }

  isMethod(key: Key): boolean {
    const stub = this.#stubs.get(key)
    return stub ? typeof stub.value === 'function' : (this.spec.layout.members.get(key)?.isMethod ?? true)
  }

  /** What spreading copies: the stubs and, of a bag of collaborators, those and its methods. Never a made-up value. */
  listed(): Key[] {
    const { layout, supplier } = this.spec
    const stubbed = [...this.#stubs].filter(([, stub]) => stub.enumerable).map(([key]) => key)
    const supplied = layout.isClass ? [] : [...layout.collaborators].filter(name => supplier?.has(name))
    const isBag = supplier !== undefined && !layout.isClass && layout.collaborators.size > 0
    const methods = isBag ? [...layout.members].filter(([, slot]) => slot.isMethod).map(([key]) => key) : []
    return [...new Set([...stubbed, ...supplied, ...methods])]
  }

  read(key: Key): unknown {
    if (this.made.has(key)) return this.made.get(key)
    const stub = this.#stubs.get(key)
    if (stub && !('value' in stub)) return stub.get?.call(this.#stubsOwner() ?? this.mock.proxy)
    const slot = this.spec.layout.members.get(key)
    const value = stub ? this.#fromStub(key, stub.value, slot) : this.#fromType(key, slot)
    this.made.set(key, value)
    return value
  }

  /** The methods of a plain object of stubs see the mock as `this`. A class's may need its `#private` fields. */
  #stubsOwner(): object | undefined {
    const { stubs } = this.spec
    return isPlainObject(stubs) || typeof stubs === 'function' ? undefined : stubs
  }

  #nameOf(key: Key): string {
    return typeof key === 'string' ? `${this.spec.name}.${key}` : `${this.spec.name}[${key.description}]`
  }

  #fromStub(key: Key, value: unknown, slot: Slot | undefined): unknown {
    const { copiesData } = this.spec
    const type = slot?.type ?? UNKNOWN
    const isPartial =
      isPlainObject(value) && (hasMethods(type) || holdsBehaviour(value) || lacksCollaborator(value, type))
    if (!isPartial && !becomesSpy(value)) return copiesData ? copyData(value) : value

    const name = this.#nameOf(key)
    const instanceOf = loadedClassOf(type)
    const layout = layoutOf(type, instanceOf)
    if (isPartial) return this.workshop.make({ layout, name, instanceOf, stubs: value, copiesData })
    return this.workshop.make({
      layout: layout.isCallable ? layout : OPEN,
      name,
      stubs: value as object,
      copiesData,
      behaviour: callingThrough(value as AnyFunction, this.#stubsOwner() ?? this.mock.proxy),
    })
  }

  #fromType(key: Key, slot: Slot | undefined): unknown {
    const { workshop, mock } = this
    const { layout, supplier } = this.spec
    const name = this.#nameOf(key)
    if (decidesEquality(mock.proxy, key)) return `${this.spec.name} (${uniqueTagOf(mock.proxy)})`
    if (!slot) {
      return workshop.make({
        layout: OPEN,
        name,
        behaviour: layout.isUnknown ? functionBehaviour(key, mock) : undefined,
      })
    }
    if (slot.isMethod) {
      const behaviour = protocolBehaviour(key, mock)
      return workshop.make({ layout: layoutOf(slot.type), name, owner: mock.proxy, behaviour })
    }
    if (typeof key === 'symbol') return undefined
    if (supplier && layout.collaborators.has(key) && supplier.has(key)) return supplier.get(key)
    // A nested mock is the way to a stub, and printers read the probes, so neither counts as an unstubbed read.
    if (slot.recipe.kind !== 'mock' && !isProbe(key)) workshop.unstubbed.note(name, undefined, slot.recipe)
    return slot.recipe.make(makerFor(workshop, mock.proxy, name))
  }
}
