import { passesOnBothRunners } from './both-runners.js'

const fifty = Array.from({ length: 50 }, (_, n) => n)

passesOnBothRunners('injects classes of every form', {
  'src/ports.ts': `
    export interface Clock { now(): number }
    export interface Store<T> { first(): T | undefined }
    export interface User { name: string }
    export type UserId = string & { readonly brand: unique symbol }
    export enum Level { Low, High }
    export type Json = string | Json[] | { [key: string]: Json }
    export type Deep<T> = { next: Deep<Deep<T>>; value: T }
    ${fifty.map(n => `export interface Port${n} { use(): void }`).join('\n')}`,
  'src/base.ts': `
    import type { Clock, Store } from './ports'
    export abstract class Base<T> { protected constructor(readonly store: Store<T>, readonly clock: Clock) {} }
    export class Middle<A, B> extends Base<B> {}
    export const Stamped = <C extends new (...args: any[]) => object>(Parent: C) => class extends Parent {
      isStamped = true
      constructor(...args: any[]) { super(...args) }
    }`,
  'src/classes.ts': `
    import { EventEmitter } from 'node:events'
    import { Base, Middle, Stamped } from './base'
    import type * as ports from './ports'
    import type { Clock, Deep, Json, Level, User, UserId } from './ports'
    export class Plain { constructor(readonly clock: Clock) {} }
    export class Users extends Middle<number, User> {}
    export class Mixed extends Stamped(Plain) {}
    export class Fewer extends Base<User> { constructor(clock: Clock) { super({ first: () => undefined }, clock) } }
    export class Overloaded {
      constructor(name: string)
      constructor(clock: Clock)
      constructor(readonly clock: Clock) {}
    }
    export const Expression = class { constructor(readonly clock: Clock) {} }
    export class Destructured { clock; constructor({ clock }: { clock: Clock }) { this.clock = clock } }
    export class Bus extends EventEmitter {}
    export class Wide { constructor(${fifty.map(n => `readonly p${n}: ports.Port${n}`)}) {} }
    export class Recursive { constructor(readonly deep: Deep<number>, readonly json?: Json) {} }
    export class Branded { constructor(id: UserId, level: Level) {} }
    export class Both { constructor(readonly both: Clock & User) {} }`,
  'src/anonymous.ts':
    "import type { Clock } from './ports'\nexport default class { constructor(readonly clock: Clock) {} }",
  'src/hen.ts': `
    import type { Provider } from 'injig'
    import { Egg } from './egg'
    export class Hen { constructor(readonly egg: Provider<Egg>) {} owns(egg) { return egg instanceof Egg } }`,
  'src/egg.ts': `
    import { Hen } from './hen'
    export class Egg { constructor(readonly hen: Hen) {} isFrom(hen) { return hen instanceof Hen } }`,
  'src/heavy.ts': 'globalThis.isHeavyLoaded = true\nexport class Heavy { weight(): number { return 9 } }',
  'src/light.ts': "import { Heavy } from './heavy'\nexport class Light { constructor(readonly heavy: Heavy) {} }",
  'classes.test.ts': `
    import { bind, harness, type Injector, key, type Mocked } from 'injig/RUNNER'
    import type Anonymous from './src/anonymous'
    import { type Both, type Branded, type Bus, type Destructured, Expression, type Fewer, type Mixed, type Overloaded, Plain, type Recursive, type Users, type Wide } from './src/classes'
    import type { Heavy } from './src/heavy'
    import type { Hen } from './src/hen'
    import type { Light } from './src/light'
    import type { Clock, Port49, Store, User } from './src/ports'
    const { it } = harness()

    it('forms', (clock: Mocked<Clock>, a: Users, b: Mixed, c: Fewer, d: Overloaded, e: InstanceType<typeof Expression>, f: Destructured, g: Anonymous) => {
      expect([a, b, c, d, e, f, g].map(each => each.clock === clock)).toEqual(Array(7).fill(true))
    })
    it('type arguments through two parents', (users: Users, store: Mocked<Store<User>>) => expect(users.store).toBe(store))
    it("a platform's base class", (bus: Bus) => expect(bus.emit('nothing')).toBe(false))
    it('fifty parameters', (wide: Wide, last: Mocked<Port49>) => expect([new Set(Object.values(wide)).size, wide.p49 === last]).toEqual([50, true]))
    it('recursive types', (given: Recursive) => expect(given.deep.value).toBe(0))
    it('an import cycle', (hen: Hen) => expect([hen.egg().hen === hen, hen.owns(hen.egg())]).toEqual([true, true]))
    it('brands and enums are primitives', async (injector: Injector) => {
      await expect(injector.get(key<Branded>())).rejects.toThrow(/bind<UserId>\\(\\).toValue[^]*bind<Level>\\(\\).toValue/)
    })
    harness({ modules: bind<Clock>().toValue({ now: () => 1 }) }).it('an intersection is not one of its parts', (given: Both) => {
      expect([given.both.now(), given.both.name]).toEqual([0, ''])
    })
    it('a mocked class is not loaded', (light: Light, heavy: Mocked<Heavy>) => {
      expect([light.heavy.weight(), globalThis.isHeavyLoaded]).toEqual([0, undefined])
    })
    it('a real one is', (light: Light) => expect([light.heavy.weight(), globalThis.isHeavyLoaded]).toEqual([9, true]))
    it('classes look as they did', () => {
      expect([Expression.name, Object.keys(Plain), Plain.length, Object.keys(new Plain(null))]).toEqual(['Expression', [], 1, ['clock']])
    })`,
})

passesOnBothRunners('finds callbacks however they reach injig, and leaves all others alone', {
  'support/barrel.ts':
    "export * from 'injig/RUNNER'\nexport { bind as provide, type Mocked as Double } from 'injig/RUNNER'",
  'support/harness.ts':
    "import { harness } from './barrel'\nexport const h = harness()\nexport const { it: spec } = h\nexport default h.it",
  'support/checks.ts': `
    export interface Clock { now(): number }
    export class Timer { constructor(readonly clock: Clock) {} }
    export function imported(timer: Timer) { expect(timer).toBeInstanceOf(Timer) }`,
  'callbacks.test.ts': `
    import * as injig from 'injig/RUNNER'
    import { type Double, provide } from './support/barrel'
    import { type Clock, imported, Timer } from './support/checks'
    import byDefault, { h, spec } from './support/harness'

    const { it: should, beforeEach: before } = injig.harness()
    function declared(timer: Timer, clock: Double<Clock>) { expect(timer.clock).toBe(clock) }
    const makeClock = (_: injig.Injector) => ({ now: () => 4 })
    const slow = () => h.it

    before((clock: Clock) => expect(clock).toBeDefined())
    should('a renamed it', declared)
    spec('a helper file', imported)
    byDefault('a default export', declared)
    slow()('a helper function', declared)
    h.with(provide<Clock>().toFactory(makeClock)).test('a barrel', (timer: Timer) => expect(timer.clock.now()).toBe(4))

    should("someone else's functions", () => {
      const bind = <T>(...args: T[]) => args.length
      const own = { it: (...args) => args, toFactory: (...args) => args }
      const [, callback, ...more] = own.it('name', (timer: Timer) => timer)
      expect([bind<Clock>(), more, Object.getOwnPropertySymbols(callback)]).toEqual([0, [], []])
    })`,
})
