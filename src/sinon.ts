import { type MockSignatures, type MockTypes, mockFunctions } from './harness/mock-functions.js'
import { sinonDoubles } from './mocks/sinon-doubles.js'
import type { Mocked, Spied } from './mocks/types/sinon.js'

export type { Key, KeyLike } from './inject/keys/types.js'
export { resetMock } from './mocks/reset.js'
export { type Mocked, type Spied, sinonDoubles }

interface SinonMocks extends MockTypes {
  readonly mocked: Mocked<this['of']>
  readonly spied: Spied<this['of']>
}

/** The type of `mock`, by a name that a project's declaration files can use. */
export interface MockFunction extends MockSignatures<SinonMocks> {}

const mocks = mockFunctions<SinonMocks>(sinonDoubles)

/** A mock that no injector knows of, to pass by hand. */
export const mock: MockFunction = mocks.mock

/** Plain data of a type: the overrides, and a made-up value for every other required member. */
export const sample = mocks.sample

/** Asks for a mock of a key, throughout the test's graph: the explicit `Mocked`. */
export const mocked = mocks.mocked

/** Asks for a key's real object with its calls recorded: the explicit `Spied`. */
export const spied = mocks.spied

/** Binds a key to a mock that is fresh for each test, with stubs that survive a reset. */
export const bindMock = mocks.bindMock

/** Records the calls of a key's real object, afresh for each test. */
export const bindSpy = mocks.bindSpy
