import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { bundle } from './bundle.mjs'
import { buildPage } from './page.mjs'

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')

async function compile(project) {
  const [status] = await once(spawn(process.execPath, [tsc, '-p', project], { stdio: 'inherit' }), 'exit')
  if (status !== 0) process.exitCode = 1
}

rmSync('dist', { recursive: true, force: true })
await Promise.all([compile('tsconfig.json'), compile('tsconfig.cjs.json')])
await Promise.all([bundle(), buildPage()])
writeFileSync('dist/cjs/package.json', '{ "type": "commonjs" }\n')
