/**
 * Mocha's tree of suites, as the harness sees it. Mocha has no suite for a file: what stands at the top of any file goes
 * into one root suite. injig adds an object for each file, so that one file's hooks and shared objects stay its own.
 */
import * as Mocha from 'mocha'
import { InjigError } from '../inject/errors.js'

export interface File {
  readonly path: string | undefined
  /** The file declares no tests, so its hooks are meant for every file, as those of `mocha --file setup.ts` are. */
  isSetup: boolean
}

/** The files of each run, keyed by the run's root suite. Watch mode makes a new root suite for each run. */
const files = new WeakMap<Mocha.Suite, Map<string | undefined, File>>()

export function filesOf(root: Mocha.Suite): Map<string | undefined, File> {
  const known = files.get(root)
  if (known) return known
  const byPath = new Map<string | undefined, File>()
  files.set(root, byPath)
  // Decided as soon as a file has loaded, because `.only` later removes other files' tests from the tree.
  root.on('post-require', (_context, path) => {
    const file = byPath.get(path)
    if (file) file.isSetup = ![...root.tests, ...root.suites].some(each => each.file === path)
  })
  return byPath
}

/** A suite and the suites around it, starting with the root. */
export function lineageOf(suite: Mocha.Suite): [root: Mocha.Suite, ...describes: Mocha.Suite[]] {
  return suite.parent ? [...lineageOf(suite.parent), suite] : [suite]
}

/** The setup files, the file at `path`, and the describe blocks down to `innermost`. */
export function suitesAround(innermost: Mocha.Suite, path: string | undefined): object[] {
  const [root, ...describes] = lineageOf(innermost)
  const byPath = filesOf(root)
  const file = byPath.get(path) ?? { path, isSetup: false }
  byPath.set(path, file)
  return [...[...byPath.values()].filter(each => each.isSetup && each !== file), file, ...describes]
}

/**
 * The suite and file that are being collected now. Mocha has no API for that, so this declares a test, looks where it
 * went, and removes it.
 */
export function placeOfDeclarations(): { readonly suite: Mocha.Suite; readonly path: string | undefined } {
  try {
    const { parent, file } = Mocha.it('')
    const suite = parent as Mocha.Suite
    suite.tests.pop()
    return { suite, path: file }
  } catch (cause) {
    throw new InjigError({
      code: 'unsupported-runner',
      problem: 'injig/mocha was used outside a test file that Mocha loads with its bdd, tdd or qunit interface',
      fix: [
        "Under another runner, import from 'injig/vitest', 'injig/jest' or 'injig/node-test'.",
        "Under Mocha, run the project's own copy (npx mocha), and load a setup file with --file, not --require.",
      ].join('\n'),
      cause,
    })
  }
}
