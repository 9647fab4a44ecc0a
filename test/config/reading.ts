import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { configFile } from 'injig/node'

/** A file's properties as read, before substitution and conversion. */
export function propertiesOf(name, text) {
  // Test files share this module, so a scratch folder would go when the first of them ends.
  const folder = mkdtempSync(join(tmpdir(), 'injig-'))
  try {
    writeFileSync(join(folder, name), text)
    return configFile(join(folder, name))['~injig.read']()
  } finally {
    rmSync(folder, { recursive: true })
  }
}

export const valuesOf = (name, text) =>
  Object.fromEntries(propertiesOf(name, text).map(each => [each.name, each.value]))
