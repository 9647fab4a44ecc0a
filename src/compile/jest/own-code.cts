// CommonJS in both builds, for `__dirname`.
import fs = require('node:fs')
import path = require('node:path')

const files = [__dirname, path.dirname(__dirname)].flatMap(folder =>
  fs.readdirSync(folder).map(name => path.join(folder, name)),
)

/** Differs between any two builds of the compile step. A version would not, for an install from git. */
export const OWN_CODE: readonly string[] = [
  require('oxc-parser/package.json').version,
  ...files.filter(file => file.endsWith('.js')).map(file => fs.readFileSync(file, 'utf8')),
]
