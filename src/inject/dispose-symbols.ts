// Jest 29's sandbox lacks the two symbols that Node 20 has. A class that names one would get a method called "undefined".
for (const name of ['dispose', 'asyncDispose']) {
  if (!(name in Symbol))
    Object.defineProperty(Symbol, name, { value: Symbol.for(`nodejs.${name}`), configurable: true, writable: true })
}

export {}
