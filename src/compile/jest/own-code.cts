// CommonJS in both builds, for `__dirname`.
import fs = require('node:fs')
import path = require('node:path')

/** Differs between any two builds of the compile step. A version would not, for an install from git. */
export function ownCode(): string[] {
  const folders = [__dirname, path.dirname(__dirname)]
  const files = folders.flatMap(folder => fs.readdirSync(folder).map(name => path.join(folder, name)))
  const texts = files.filter(file => file.endsWith('.js')).map(file => fs.readFileSync(file, 'utf8'))
  return [require('oxc-parser/package.json').version, ...texts]
}
