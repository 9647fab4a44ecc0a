/** Fits the behaviour suite to Mocha and node:test, and skips the tests that ask for what those runners lack. */

const LACKING_LINKS = ['fails', 'failing', 'concurrent']

const LACKING_TESTS = {
  // Sinon refuses to stub what is a stub already.
  "the runner's spyOn": ['mocha', 'node-test'],
  // Mocha waits for `setImmediate` before each hook, which an endless chain of promises never lets run.
  'may come from a loop that only the shutdown ends': ['mocha'],
  // There, that parameter is the context.
  'passes done to a parameter with no annotation': ['node-test'],
}

export function limitsOf(runnerName) {
  const isLacking = title => LACKING_TESTS[title]?.includes(runnerName)

  const chain = it =>
    new Proxy(it, {
      get(target, name) {
        if (LACKING_LINKS.includes(name as string)) return chain(target.skip)
        return typeof target[name] === 'function' && !(name in Function.prototype) ? chain(target[name]) : target[name]
      },
      apply(target, _self, args) {
        const result = isLacking(args[0]) ? undefined : target(...args)
        return typeof result === 'function' ? chain(result) : result
      },
    })

  function fitHarness(h) {
    const { it, with: withModules } = h
    return Object.assign(h, {
      it: chain(it),
      test: chain(it),
      with: (...modules) => fitHarness(withModules(...modules)),
    })
  }

  return { fitHarness, isLacking }
}

/** Adds `each`, which neither runner's own `it` and `describe` have. */
export function addEach(declare) {
  declare.each = rows => (title, body) => {
    for (const [index, row] of rows.entries())
      declare(`${title} #${index}`, () => body(...(Array.isArray(row) ? row : [row])))
  }
}
