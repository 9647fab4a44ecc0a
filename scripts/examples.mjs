import { cpSync, readdirSync } from 'node:fs'
import { basename, join } from 'node:path'
import { checkout, INSTALL_FLAGS } from './packed.mjs'
import { runTrials, sh } from './trials.mjs'

const examples = join(checkout, 'examples')

/** Does what a user would: copies the example away, installs injig into it, and runs its scripts. */
const copyAndRun = name => (folder, tarball) => {
  cpSync(join(examples, name), folder, { recursive: true, filter: path => basename(path) !== 'node_modules' })
  sh(folder, 'npm', ['install', tarball, ...INSTALL_FLAGS])
  sh(folder, 'npm', ['run', 'typecheck', '--if-present'])
  sh(folder, 'npm', ['test'])
}

const folders = readdirSync(examples, { withFileTypes: true }).filter(entry => entry.isDirectory())
runTrials(Object.fromEntries(folders.map(({ name }) => [name, copyAndRun(name)])))
