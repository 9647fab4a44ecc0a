// This file is CommonJS in both builds, for `__dirname`.
import fs = require('node:fs')
import path = require('node:path')

const folder = path.dirname(__dirname)
const files = fs
  .readdirSync(folder, { recursive: true, encoding: 'utf8' })
  .filter(name => /(?<!\.d)\.c?[jt]s$/.test(name))

/**
 * The parser's version and the compile step's own code, which go into the cache's keys. injig's version number would
 * not do, as two installs from git can have the same number and different code.
 */
const OWN_CODE: readonly string[] = [
  require('oxc-parser/package.json').version,
  ...files.sort().map(name => fs.readFileSync(path.join(folder, name), 'utf8')),
]

export = OWN_CODE
