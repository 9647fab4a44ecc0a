import { readFileSync, statSync } from 'node:fs'
import { basename, isAbsolute, relative, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { type Fault, InjigError, messageOf, throwIfAny } from '../../inject/errors.js'
import { requireText } from '../../inject/keys/keys.js'
import type { ConfigSource, Property } from '../bind-config.js'
import { decode } from './decode.js'
import { readDotenv } from './dotenv.js'
import type { Format, Line } from './format.js'
import { readProperties } from './java-properties.js'
import { readJson } from './json.js'
import { readYaml } from './yaml.js'

const LARGEST_FILE = 10 * 1024 * 1024

const FORMATS: readonly (readonly [RegExp, Format])[] = [
  [/\.properties$/i, readProperties],
  [/\.jsonc?$/i, readJson],
  [/\.ya?ml$/i, readYaml],
  [/\.env$|^\.env\./i, readDotenv],
]

/**
 * Names a .properties, .env, JSON or YAML file for `bindConfig`. A relative path starts from the working directory. The
 * file is read before a test or an injector starts, and read again for a later test if it has changed.
 *
 * @example
 * ```ts
 * import { bindConfig } from 'injig'
 * import { configFile } from 'injig/node'
 *
 * bindConfig(configFile('config/app.yaml'))
 * ```
 * @see docs/reference/configuration.md#files
 */
export function configFile(location: string | URL): ConfigSource {
  const isUrl = typeof location === 'object' && location !== null
  const path = isUrl ? fileURLToPath(location.href) : resolve(requireText(location, "a configuration file's path"))
  const nearby = relative(process.cwd(), path)
  const shown = nearby.startsWith('..') || isAbsolute(nearby) ? path : nearby
  const format = FORMATS.find(([pattern]) => pattern.test(basename(path)))?.[1]
  if (!format) {
    const fix = 'Name it *.properties, *.env, .env.*, *.json, *.yaml or *.yml.'
    throw new InjigError({ code: 'config-file', problem: `the format of ${shown} is unknown`, fix })
  }

  let last: { bytes: Buffer; properties: readonly Property[] } | undefined
  const read = () => {
    const bytes = readBytes(path, shown)
    if (!last?.bytes.equals(bytes)) last = { bytes, properties: parse(bytes, format, shown) }
    return last.properties
  }
  return Object.freeze({ '~injig.read': read })
}

function readBytes(path: string, shown: string): Buffer {
  let problem: string
  try {
    const stats = statSync(path)
    if (stats.isFile() && stats.size <= LARGEST_FILE) return readFileSync(path)
    problem = stats.isFile() ? 'is larger than 10 MB' : 'is not a file'
  } catch (cause) {
    const isMissing = (cause as { code?: string }).code === 'ENOENT'
    throw new InjigError({
      code: 'config-file',
      problem: `the configuration file ${shown} ${isMissing ? 'does not exist' : `cannot be read: ${messageOf(cause)}`}`,
      fix: isMissing ? 'A relative path starts from the working directory.' : undefined,
      cause,
    })
  }
  throw new InjigError({ code: 'config-file', problem: `the configuration file ${shown} ${problem}` })
}

function parse(bytes: Buffer, format: Format, shown: string): Property[] {
  const refuse = (problem: string, line: number): never => {
    throw new InjigError({
      code: 'config-file',
      problem: `${shown} cannot be read: ${problem}`,
      at: `${shown}:${line}`,
    })
  }
  let lines: Line[]
  try {
    lines = format(decode(bytes) ?? refuse('it is not text in UTF-8, UTF-16 or Latin-1; save it as UTF-8', 1), refuse)
  } catch (error) {
    // Deep nesting can exhaust a parser's stack.
    if (error instanceof InjigError) throw error
    return refuse(messageOf(error), 1)
  }
  throwIfAny(repeatsIn(lines, shown))
  return lines.flatMap(({ name, value, line }) =>
    value === null ? [] : [{ name, value, source: () => `${shown}:${line}` }],
  )
}

function repeatsIn(lines: readonly Line[], shown: string): Fault[] {
  const firstLines = new Map<string, number>()
  const faults = new Map<string, Fault>()
  for (const { name, line } of lines) {
    const first = firstLines.get(name)
    firstLines.set(name, first ?? line)
    if (first === undefined) continue
    const problem = `property ${JSON.stringify(name)} is set twice in one file`
    faults.set(name, {
      code: 'duplicate-property',
      problem,
      at: `${shown}:${first} and ${shown}:${line}`,
      fix: 'Remove one.',
    })
  }
  return [...faults.values()]
}
