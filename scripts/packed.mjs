import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const checkout = fileURLToPath(new URL('..', import.meta.url))

/** Trial projects see the registry as it was on this day, which pins their whole trees. Move it forward to upgrade. */
export const REGISTRY_DATE = '2026-12-18T00:00:00Z'

export const installFlagsAt = date => [`--before=${date}`, '--prefer-offline', '--no-audit', '--no-fund']

export const INSTALL_FLAGS = installFlagsAt(REGISTRY_DATE)

/** Packs the package as it was last built, and gives the tarball's path. */
export function pack(folder) {
  const stage = join(folder, 'package')
  const manifest = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
  mkdirSync(stage, { recursive: true })
  for (const name of [...manifest.files, 'LICENSE', 'README.md']) {
    if (existsSync(join(checkout, name))) cpSync(join(checkout, name), join(stage, name), { recursive: true })
  }
  // The `prepare` script is left out. `npm pack` would run it, and the build would empty dist/ while tests are using
  // it.
  const { prepare: _, ...scripts } = manifest.scripts
  writeFileSync(join(stage, 'package.json'), JSON.stringify({ ...manifest, scripts }, null, 2))
  const [{ filename }] = JSON.parse(execFileSync('npm', ['pack', '--json'], { cwd: stage, encoding: 'utf8' }))
  return join(stage, filename)
}
