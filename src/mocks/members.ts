import { classAtHand } from '../inject/keys/anatomy.js'
import type { Type } from '../metadata/model.js'
import { insidesOf, isMock, isPlainObject } from './identity.js'
import { exactArmFor, objectArmsOf } from './layout/arms.js'
import { layoutOf, OPEN, type Slot } from './layout/layout.js'
import { hasMethods, isForeign, isSameDeclaration, UNKNOWN } from './layout/type-facts.js'
import { isProbe, isProbedByGuard } from './protocols/probes.js'
import { functionBehaviour } from './protocols/protocols.js'
import { decidesEquality, uniqueTagOf } from './proxy/facade.js'
import type { MockContext, MockOwner, MockSpec, Supplier } from './proxy/mock-spec.js'
import {
  becomesSpy,
  copyData,
  holdsBehaviour,
  lacksCollaborator,
  type StubProperties,
  stubProperties,
} from './proxy/stubs.js'
import type { AnyFunction } from './spies/doubles.js'
import { callingThrough } from './spies/spy.js'

type Key = string | symbol

export type { Supplier }

const NO_STUBS: StubProperties = new Map()

/**
 * A mock's members. Each member is made when it is first read: from the stubs if they have it, else from the harness,
 * else from its type.
 */
export class Members {
  readonly made = new Map<Key, unknown>()
  readonly #stubs: StubProperties

  constructor(
    private readonly context: MockContext,
    private readonly spec: MockSpec,
    private readonly mock: MockOwner,
  ) {
    this.#stubs = spec.stubs ? stubProperties(spec.stubs) : NO_STUBS
  }

  isDeclared(key: Key): boolean {
    return this.#stubs.has(key) || this.spec.layout.slotOf(key) !== undefined
  }

  /**
   * Whether the key is an optional member that nobody has given, and that is no spy. `in` does not find such a member.
   */
  isLeftOut(key: Key): boolean {
    const { layout, supplier } = this.spec
    const slot = layout.slotOf(key)
    if (!slot?.isOptional || this.#stubs.has(key) || this.#isSpy(slot)) return false
    return this.made.get(key) === undefined && !(typeof key === 'string' && supplier?.has(key))
  }

  #slotOf(key: Key): Slot | undefined {
    const { layout } = this.spec
    return layout.slotOf(key) ?? (typeof key === 'string' ? layout.entry : undefined)
  }

  /** Whether a key counts as a member although the type does not declare it. Only an open mock has such members. */
  isAssumed(key: Key): boolean {
    const { layout } = this.spec
    if (!layout.isOpen || typeof key !== 'string' || isProbe(key)) return false
    if (!this.made.has(key) && isProbedByGuard(key)) return false
    if (layout.isCallable && key in Function.prototype) return layout.isUnknown && !!functionBehaviour(key, this.mock)
    return !(key in Object.prototype)
  }

  isMethod(key: Key): boolean {
    const stub = this.#stubs.get(key)
    return stub ? typeof stub.value === 'function' : this.#isSpy(this.#slotOf(key))
  }

  /**
   * Whether a member is a spy. A service's optional method is a spy, but an optional callback among options is absent,
   * so that the code's default applies.
   */
  #isSpy(slot: Slot | undefined): boolean {
    if (!slot?.isMethod || !slot.isOptional) return slot?.isMethod ?? true
    const { layout, isAutomatic } = this.spec
    return (
      layout.isClass ||
      (layout.isOpen && !layout.shape.index) ||
      !layout.hasNoMethods ||
      (layout.hasNoData && !isAutomatic)
    )
  }

  /**
   * The keys that `{ ...mock }` copies: the stubs, and for an injected bag of dependencies also its collaborators and
   * methods. A made-up value is never listed.
   */
  listed(): Key[] {
    const { layout, supplier, holder } = this.spec
    const stubbed = [...this.#stubs].filter(([, stub]) => stub.enumerable).map(([key]) => key)
    if (layout.isClass || !(supplier || holder)) return stubbed
    const spreadsMembers = spreadsItsMembers(this.spec)
    const onlyHolds = layout.hasNoMethods && !isForeign(layout.type) && !isWithin(holder, layout.type)
    const isListed = (key: Key, slot: Slot) => {
      if (typeof key === 'string' && key.startsWith('@@')) return false
      if (typeof key === 'string' && supplier?.has(key)) return true
      if (typeof key === 'string' && onlyHolds && !slot.isOptional && supplier?.hasWithin?.(key)) return true
      return spreadsMembers && (slot.isMethod ? this.#isSpy(slot) : layout.spreadMembers.has(key))
    }
    const listed = [...layout.members].filter(([key, slot]) => isListed(key, slot)).map(([key]) => key)
    return [...new Set([...stubbed, ...listed])]
  }

  read(key: Key): unknown {
    if (this.made.has(key)) return this.made.get(key)
    const stub = this.#stubs.get(key)
    if (stub && !('value' in stub)) return stub.get?.call(this.#stubsOwner() ?? this.mock.proxy)
    const slot = this.#slotOf(key)
    const value = this.#make(key, slot, stub)
    this.made.set(key, value)
    return value
  }

  changeMadeUp(key: Key, value: unknown): void {
    if (!this.#stubs.has(key) && this.spec.layout.members.has(key)) this.made.set(key, value)
  }

  /** The members that the stubs give as mocks, whether or not anything has read them yet. */
  mocksInStubs(): unknown[] {
    const mayHoldMock = ({ value }: PropertyDescriptor) => isMock(value) || isPlainObject(value)
    return [...this.#stubs].flatMap(([key, stub]) => (mayHoldMock(stub) ? [this.read(key)] : [])).filter(isMock)
  }

  /** Has each data member made anew when it is next read. A mock is kept, because the test or the code may hold it. */
  forgetData(): void {
    for (const [key, value] of this.made) if (!isMock(value)) this.made.delete(key)
  }

  #make(key: Key, slot: Slot | undefined, stub: PropertyDescriptor | undefined): unknown {
    const { supplier } = this.spec
    const make = (nested?: Supplier) =>
      stub ? this.#fromStub(key, stub.value, slot, nested) : this.#fromType(key, slot, nested)
    if (!supplier || !slot || typeof key !== 'string') return make()
    if (!stub && supplier.has(key)) return supplier.get(key)
    return supplier.around && (!stub || isPlainObject(stub.value)) ? supplier.around(key, make) : make()
  }

  /**
   * The `this` of the stubs' methods, if that is not the mock. The methods of a class instance run on that instance, as
   * they may need its `#private` fields.
   */
  #stubsOwner(): object | undefined {
    const { stubs } = this.spec
    return isPlainObject(stubs) || typeof stubs === 'function' ? undefined : stubs
  }

  #nameOf(key: Key): string {
    return typeof key === 'string' ? `${this.spec.name}.${key}` : `${this.spec.name}[${key.description}]`
  }

  #fromStub(key: Key, value: unknown, slot: Slot | undefined, supplier: Supplier | undefined): unknown {
    const { copiesData } = this.spec
    const type = slot ? typeOfStub(slot, value) : UNKNOWN
    const isPartial =
      isPlainObject(value) && (hasMethods(type) || holdsBehaviour(value) || lacksCollaborator(value, type))
    if (!isPartial && !becomesSpy(value)) return copiesData ? copyData(value) : value

    const name = this.#nameOf(key)
    const instanceOf = classAtHand(type)
    const layout = layoutOf(type, instanceOf)
    if (isPartial) return this.context.mock({ layout, name, instanceOf, stubs: value, copiesData, supplier })
    return this.context.mock({
      layout: layout.isCallable ? layout : OPEN,
      name,
      stubs: value as object,
      copiesData,
      behaviour: callingThrough(value as AnyFunction, this.#stubsOwner() ?? this.mock.proxy),
    })
  }

  #fromType(key: Key, slot: Slot | undefined, supplier: Supplier | undefined): unknown {
    const { context, mock } = this
    const { layout } = this.spec
    const name = this.#nameOf(key)
    if (decidesEquality(mock.proxy, key)) return `${this.spec.name} (${uniqueTagOf(mock.proxy)})`
    if (!slot) return this.#openMember(key, name)
    if (this.#isSpy(slot)) {
      return this.#namedMock(key) ?? context.mock({ layout: layoutOf(slot.type), name, owner: mock, key })
    }
    if (typeof key === 'symbol' && layout.members.has(key)) return undefined
    // Two reads do not count as unstubbed: that of a nested mock, which the test needs in order to stub it, and that of
    // a name that printers probe.
    if (slot.recipe.kind !== 'mock' && typeof key === 'string' && !isProbe(key))
      context.unstubbed.note(name, undefined, slot.recipe)
    return slot.recipe.make({
      self: mock.proxy,
      mockOf: type => this.#namedMock(key) ?? this.#nestedMock(type, name, supplier),
    })
  }

  /** A member of unknown type. It may be a method, an object or a flag, and only its later use shows which. */
  #openMember(key: Key, name: string): object {
    const { context, mock } = this
    const behaviour = this.spec.layout.isUnknown ? functionBehaviour(key, mock) : undefined
    const member = context.mock({ layout: OPEN, name, behaviour })
    // A runner's `spyOn` reads the member, only to replace it.
    const isReplaced = () => Reflect.getOwnPropertyDescriptor(mock.proxy, key)?.value !== member
    context.unstubbed.noteOpenRead(name, () => !insidesOf(member)?.isUsed && !isReplaced())
    return member
  }

  /**
   * The test's `Mocked` parameter of the member's type. A mock with a supplier does not look, because the plan has
   * already decided its members.
   */
  #namedMock(key: Key): object | undefined {
    if (this.spec.supplier) return undefined
    const { namedMocks } = this.context
    const memberKey = namedMocks?.types.length ? this.spec.layout.keyOf(key) : undefined
    return memberKey && namedMocks?.get(memberKey)
  }

  #nestedMock(type: Type, name: string, supplier: Supplier | undefined): object {
    const holder = this.spec
    const instanceOf = classAtHand(type)
    const layout = layoutOf(type, instanceOf)
    return this.context.mock({ layout, name, instanceOf, supplier, isAutomatic: holder.isAutomatic, holder })
  }
}

/** The member's type. If that is a union, the arm that the stub is a part of. */
function typeOfStub(slot: Slot, stub: unknown): Type {
  if (slot.type !== UNKNOWN || !isPlainObject(stub)) return slot.type
  const arms = objectArmsOf(slot.declaredType)
  // Try the arms with no methods first, so that a stub which is a complete value of such an arm is kept as plain data.
  const dataArms = arms.filter(arm => !hasMethods(arm))
  return exactArmFor([...dataArms, ...arms], stub) ?? UNKNOWN
}

/**
 * Whether spreading a mock copies its collaborators. A printer follows every listed member, so the listing stops at a
 * recursive type and at a package's types.
 */
function spreadsItsMembers({ layout, supplier, holder }: MockSpec): boolean {
  if (!holder) return supplier !== undefined && layout.isSpreadable
  const isInjected = supplier !== undefined || spreadsItsMembers(holder)
  return isInjected && !isForeign(layout.type) && !isWithin(holder, layout.type) && layout.isSpreadable
}

function isWithin(spec: MockSpec | undefined, type: Type): boolean {
  return spec !== undefined && (isSameDeclaration(spec.layout.type, type) || isWithin(spec.holder, type))
}
