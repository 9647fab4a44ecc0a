import { mock, mocked, spied } from 'injig/sinon'

// Under `declaration`, what a project's helper file exports must have types that it can name.
export const helpers = { mock, mocked, spied }

export function mockOf<T>() {
  return mock<T>()
}
