/** The package's public exports, as TypeScript sees them in the built declarations. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { checkout } from './packed.mjs'

const { exports } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))

/** Each entry point that has types, as its name and its declaration file. */
export const entries = Object.entries(exports).flatMap(([path, target]) => {
  const types = (target.require ?? target).types
  return types ? [[path.replace('.', 'injig'), join(checkout, (target.import ?? target).types)]] : []
})

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, skipLibCheck: true },
)
export const checker = program.getTypeChecker()

export const exported = entries.flatMap(([entry, file]) =>
  checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file))).map(symbol => ({
    entry,
    name: symbol.name,
    symbol: symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol,
  })),
)
