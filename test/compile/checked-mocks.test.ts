// What mocks and samples do with types from packages, and with types that cannot be found.
import { passesOnBothRunners } from './both-runners.js'

const depth = 12
const chain = Array.from({ length: depth }, (_, n) => `export interface Step${n} { to${n + 1}(): Step${n + 1} }`)

/** Each file checks the end of the chain, and starts at another distance from it. */
const fromStep = (start: number) => `import { mock } from 'injig/RUNNER'
  import type { Step${start} } from './steps'
  it('reaches the end from step ${start}', async () => {
    const last = mock<Step${start}>()${chain
      .map((_, n) => `.to${n + 1}()`)
      .slice(start)
      .join('')}
    expect([last.isDone, await last.rows(), last.other]).toEqual([false, [], undefined])
  })`

passesOnBothRunners('mocks and samples follow the checker', {
  'node_modules/pay/package.json': '{ "name": "pay", "types": "types/index.d.ts" }',
  'node_modules/pay/index.js': 'module.exports = class Pay {}',
  'node_modules/pay/types/index.d.ts': `/// <reference path="./charges.d.ts" />
    declare module 'pay' {
      export namespace Pay {}
      export class Pay { charges: Pay.Charges }
      export default Pay
    }`,
  'node_modules/pay/types/charges.d.ts': `declare module 'pay' {
      namespace Pay {
        interface Charge { id: string; isPaid: boolean }
        class Charges { get(id: string): Promise<Charge> }
      }
    }`,
  'node_modules/post/package.json': '{ "name": "post" }',
  'node_modules/post/index.js': '',
  'node_modules/post/index.d.ts': `export type Speed = 'slow' | 'fast'
    export declare const Class: { readonly SECOND: 'SECOND'; readonly FIRST: 'FIRST' }
    export type Class = (typeof Class)[keyof typeof Class]
    export interface Parcel { speed: Speed; class: Class; size: 'small' | 'large'; weight: number | string }
    export interface Courier { speed(): Speed; class(): Class; size(): 'small' | 'large' }
    export declare function createCourier(): Courier`,
  'src/packages.test.ts': `import { harness, mock, type Mocked, sample } from 'injig/RUNNER'
    import type Pay from 'pay'
    import type { Courier, createCourier, Parcel } from 'post'
    it('reads a package that is declared over several files', () => {
      expect(mock<Pay.Charge>().isPaid).toBe(false)
      expect(mock<Pay>().charges.get('a')).toBeInstanceOf(Promise)
    })
    it("makes up the first alternative that a package's union has", () => {
      const courier = mock<Courier>()
      expect([courier.speed(), courier.class(), courier.size()]).toEqual(['slow', 'SECOND', 'small'])
      expect(sample<Parcel>()).toEqual({ speed: 'slow', class: 'SECOND', size: 'small', weight: 0 })
    })
    type Created = ReturnType<typeof createCourier>
    class Shop { constructor(readonly courier: ReturnType<typeof createCourier>, readonly spare: Created) {} }
    harness().it("takes a package function's result for its declared type", (shop: Shop, courier: Mocked<Courier>) => {
      expect([shop.courier === courier, shop.spare === courier]).toEqual([true, true])
    })`,

  'src/steps.ts': `${chain.join('\n')}\nexport interface Step${depth} { isDone: boolean; rows(): Promise<string[]> }`,
  'src/far.test.ts': fromStep(0),
  'src/near.test.ts': fromStep(depth),

  'src/lost.test.ts': `import { mock, sample } from 'injig/RUNNER'
    import type { Lost, LostClass } from 'not-installed'
    interface Extending extends Lost { own: number }
    interface Further extends Extending {}
    declare class Subclass extends LostClass { own: number }
    type Joined = Lost & { own: number }
    const mocks = {
      itself: () => mock<Lost>(),
      'an interface that extends it': () => mock<Further>(),
      'a class that extends it': () => mock<Subclass>(),
      'an intersection': () => mock<Joined>(),
      'a part of it': () => mock<Omit<Lost, 'a'>>(),
      'a part of what extends it': () => mock<Omit<Extending, 'a'>>(),
      'a member': () => mock<{ lost: Lost }>().lost,
    }
    it.each(Object.keys(mocks))('a mock of a type that cannot be found has any member: %s', name => {
      expect(typeof mocks[name]().anything).toBe('function')
    })
    const samples = {
      itself: () => sample<Lost>(),
      'an interface that extends it': () => sample<Further>(),
      'an intersection': () => sample<Joined>(),
      'a part of it': () => sample<Pick<Lost, 'a'>>(),
      'a part of what extends it': () => sample<Omit<Extending, 'a'>>(),
      'a member': () => sample<{ lost: Lost }>(),
    }
    it.each(Object.keys(samples))('a sample of a type that cannot be found is refused: %s', name => {
      expect(samples[name]).toThrow(/cannot-sample/)
    })`,
})
