import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { configFile } from 'injig/node'
import { scratchFolder } from '../support/project.js'

const folder = scratchFolder()

/** A file's properties as read, before substitution and conversion. */
export function propertiesOf(name, text) {
  writeFileSync(join(folder, name), text)
  return configFile(join(folder, name))['~injig.read']()
}

export const valuesOf = (name, text) =>
  Object.fromEntries(propertiesOf(name, text).map(each => [each.name, each.value]))
