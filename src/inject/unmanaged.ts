/** An object that answers `true` for this is never started or stopped. Mocks do. */
export const UNMANAGED = Symbol.for('injig.unmanaged')
