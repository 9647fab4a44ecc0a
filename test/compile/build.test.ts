/** `vite build` of an application whose one config serves its tests too. */
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'

const COMMON = {
  'server.ts': `import { createInjector } from 'injig'
    export class Server { secretMember() { return createInjector } }`,
  'view.ts': `import { Server } from './server'
    import { type Injector, Provider } from 'injig'
    export class View { constructor(readonly server?: Server, readonly more?: Provider<Injector>) {} }
    if (import.meta.vitest) await import('injig/vitest')`,
  'greeter.ts': `import type { Words } from './words'
    export class Greeter { constructor(readonly words: Words) {} }`,
  'words.ts': "export class Words { hello = 'typed keys work' }",
  'parts/wired.tsx': `import { createInjector, key } from 'injig'
    import type { Greeter } from '../greeter'
    export const Wired = async () => console.log((await (await createInjector([])).get(key<Greeter>())).words.hello)`,
  'node_modules/wiring/package.json':
    '{ "name": "wiring", "main": "index.js", "type": "module", "peerDependencies": { "injig": "*" } }',
  'node_modules/wiring/index.js':
    "import { createInjector } from 'injig'\nexport const make = async Class => (await createInjector([])).get(Class)",
}

const BEFORE = "import { View } from './view'\nnew View()\n"
/** Entry points that reach injig, each in another way. */
const TYPED = {
  static: "import { Wired } from './parts/wired'\nawait Wired()",
  dynamic: "await (await import('./parts/wired')).Wired()",
  template: `await (await import(\`./parts/\${process.argv[9] ?? 'wired'}.tsx\`)).Wired()`,
  glob: "for (const part of Object.values(import.meta.glob('./parts/*.tsx', { eager: true }))) await part.Wired()",
  jsx: "/** @jsxRuntime classic @jsx run */\nimport { Wired } from './parts/wired'\nconst run = f => f()\nawait (<Wired />)",
  package:
    "import { make } from 'wiring'\nimport { Greeter } from './greeter'\nconsole.log((await make(Greeter)).words.hello)",
}

const BUILD = `
import { writeFileSync } from 'node:fs'
import injig from 'injig/vite'
import { build } from 'vite'

const hidden = { name: 'hidden', resolveId: id => (id === 'hidden' ? '\\0hidden' : null),
  load: id => (id === '\\0hidden' ? "import { Wired } from '/parts/wired.tsx'; Wired()" : null) }
const ssr = entry => ({ ssr: entry, target: 'es2022', rollupOptions: { output: { entryFileNames: 'main.js' } } })
const page = { sourcemap: true, target: 'es2022' }
const builds = {
  without: [undefined, page], with: [{}, page], forced: [{ build: true }, page],
  'ssr without': [undefined, ssr('main.ts')], 'ssr with': [{}, ssr('main.ts')],
  'typed without': [undefined, ssr('static.tsx')], 'typed off': [{ build: false }, ssr('static.tsx')],
  'typed page': [{}, { ...page, rollupOptions: { input: ['index.html', 'typed.html'] } }],
  unforeseen: [{}, ssr('unforeseen.ts')],
  ...Object.fromEntries(${JSON.stringify(Object.keys(TYPED))}.map(name => [name, [{}, ssr(name + '.tsx')]])),
}
for (const [name, [options, settings]] of Object.entries(builds)) {
  const plugins = [hidden, options && injig(options)]
  const define = { 'import.meta.vitest': 'undefined' }
  await build({ configFile: false, logLevel: 'silent', plugins, define, build: { ...settings, outDir: 'out/' + name } })
    .catch(error => writeFileSync(name + '.error', error.message))
}`

describe('vite build', () => {
  let project
  const outputOf = name => {
    const entries = readdirSync(join(project.root, 'out', name), { recursive: true, withFileTypes: true })
    const paths = entries.filter(each => each.isFile()).map(each => join(each.parentPath, each.name))
    const own = join(project.root, 'out', name)
    return Object.fromEntries(
      paths.map(path => [path.slice(own.length), project.read(path.slice(project.root.length))]),
    )
  }

  beforeAll(async () => {
    project = createProject({
      ...COMMON,
      ...Object.fromEntries(Object.entries(TYPED).map(([name, code]) => [`${name}.tsx`, `${code}\n${BEFORE}`])),
      'package.json': '{ "type": "module" }',
      'main.ts': `${BEFORE}console.log(View)`,
      'unforeseen.ts': `${BEFORE}import 'hidden'`,
      'index.html': '<script type="module" src="/main.ts"></script>',
      'typed.html': '<script type="module">import "./static.tsx"</script>',
      'build.js': BUILD,
    })
    const { status, output } = await project.node(['build.js'])
    expect(status, output).toBe(0)
  })

  it('is as it is without the plugin, if only types lead to injig', () => {
    expect(Object.keys(outputOf('without'))).toHaveLength(3)
    expect(outputOf('with')).toEqual(outputOf('without'))
    expect(outputOf('ssr with')).toEqual(outputOf('ssr without'))
  })

  it.each(Object.keys(TYPED))('keeps typed keys working (%s)', async name => {
    expect((await project.node([`out/${name}/main.js`])).output).toBe('typed keys work\n')
  })

  it('looks at every page', () => {
    expect(Object.values(outputOf('typed page')).join()).toContain('typed keys work')
  })

  it('follows the option', () => {
    expect(Object.values(outputOf('forced')).join()).toContain('secretMember')
    expect(outputOf('typed off')).toEqual(outputOf('typed without'))
  })

  it('asks for the option if injig turns up after a file has gone by', () => {
    expect(project.read('unforeseen.error')).toMatch(/parts\/wired.tsx imports injig[\s\S]*injig\(\{ build: true }\)/)
  })
})
