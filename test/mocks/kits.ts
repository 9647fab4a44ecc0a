/** Kits on each spy library, and types written as the compile step would give them. */
import { ModuleMocker } from 'jest-mock'
import { vi } from 'vitest'
import type { Unchecked } from '../../src/inject/keys/types.js'
import type { Declaration, PrimitiveName, Type } from '../../src/metadata/model.js'
import { createJestDoubles } from '../../src/mocks/jest-doubles.js'
import type { Supplier } from '../../src/mocks/members.js'
import { MockKit, type MockOptions, specOf } from '../../src/mocks/mock-kit.js'
import { sinonDoubles } from '../../src/mocks/sinon-doubles.js'
import { createVitestDoubles } from '../../src/mocks/vitest-doubles.js'

const jest = new ModuleMocker(globalThis)

const runnerVerbs = {
  returns: (spy: Unchecked, value: unknown) => spy.mockReturnValue(value),
  callsOf: (spy: Unchecked): unknown[][] => spy.mock.calls,
  nameOf: (spy: Unchecked): string => spy.getMockName(),
}

export const libraries = [
  { library: 'vitest', doubles: createVitestDoubles(vi), ...runnerVerbs, reset: (_: Unchecked) => vi.resetAllMocks() },
  { library: 'jest', doubles: createJestDoubles(jest), ...runnerVerbs, reset: (_: Unchecked) => jest.resetAllMocks() },
  {
    library: 'sinon',
    doubles: sinonDoubles,
    returns: (spy: Unchecked, value: unknown) => spy.returns(value),
    callsOf: (spy: Unchecked): unknown[][] => spy.args,
    nameOf: (spy: Unchecked): string => spy.displayName,
    reset: (spy: Unchecked) => spy.reset(),
  },
]

export function kitOn(doubles = createVitestDoubles(vi), strict = false) {
  const kit = new MockKit(doubles, { strict })
  return {
    kit,
    mock: (type: Type, options?: MockOptions & { members?: Supplier }): Unchecked =>
      kit.mock({ ...specOf(type, options), supplier: options?.members }),
    spyOn: (real: unknown, name = 'Real'): Unchecked => kit.spyOn(real, name),
  }
}

export const primitive = (name: PrimitiveName): Type => ({ kind: 'primitive', name })
export const method = (returns: Type): Type => ({ kind: 'function', returns, text: '() => …' })
export const union = (...of: Type[]): Type => ({ kind: 'union', of })
export const token = (description: string): Type => ({ kind: 'value', value: { description } })

export function declared(name: string, more: Partial<Declaration>): Type {
  const declaration = { id: name, name, kind: 'interface', origin: 'project', typeParameters: [], ...more } as const
  return { kind: 'declared', declaration, args: [] }
}

/** A name that ends in `?` is optional. */
export function anInterface(name: string, types: Record<string, Type>): Type {
  const members = Object.entries(types).map(([key, type]) => ({
    name: key.replace('?', ''),
    type,
    optional: key.endsWith('?'),
  }))
  return declared(name, { shape: { members, open: false } })
}

export const Gateway = anInterface('Gateway', {
  charge: method({ kind: 'promise', of: primitive('unknown') }),
  balance: method(primitive('number')),
  log: method(primitive('void')),
  isOpen: primitive('boolean'),
})
