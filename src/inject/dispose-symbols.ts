// Jest 29's sandbox lacks `Symbol.dispose` and `Symbol.asyncDispose`. Without them, a class that declares
// `[Symbol.dispose]()` would get a method named "undefined".
for (const name of ['dispose', 'asyncDispose']) {
  if (!(name in Symbol))
    Object.defineProperty(Symbol, name, { value: Symbol.for(`nodejs.${name}`), configurable: true, writable: true })
}

export {}
