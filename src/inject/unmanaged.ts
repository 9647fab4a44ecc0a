/** An object whose property of this name is `true` is never started or stopped. Every mock has that property. */
export const UNMANAGED = Symbol.for('injig.unmanaged')
