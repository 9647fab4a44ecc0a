// This file is CommonJS in both builds, so that `require` can load TypeScript in the middle of a synchronous transform.

/** The version in injig's `dependencies`. The API changes between versions, so no other will do. */
const VERSION = '7.1.2'

/**
 * In injig's own checkout, `typescript` is an older version that the tests' tools need, and the checker is installed as
 * `typescript-7`.
 */
const NAMES = ['typescript', 'typescript-7']

function loadTypeScript() {
  const name = NAMES.find(each => versionOf(each) === VERSION)
  if (!name) {
    throw Object.assign(
      new Error(`injig needs typescript ${VERSION} beside it, and found ${versionOf('typescript') ?? 'none'}`),
      {
        fix: `Install injig's dependencies again. If the project overrides the version of typescript, exempt injig: "overrides": { "injig": { "typescript": "${VERSION}" } }`,
      },
    )
  }
  return {
    api: require(`${name}/sync`),
    SyntaxKind: require(`${name}/ast`).SyntaxKind,
    serverFS: require(`${name}/fs`).serverFS,
  }
}

function versionOf(name: string): string | undefined {
  try {
    return require(`${name}/package.json`).version
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined
    throw error
  }
}

export = loadTypeScript
