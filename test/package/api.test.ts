import ts from 'typescript'
import { expect, it } from 'vitest'
import { checker, entries, exported } from '../../scripts/exports.mjs'

const printer = ts.createPrinter({ removeComments: true })

/** The declarations of some symbols, and of all of injig's own that those name. */
function declarationsBehind(symbols) {
  const reached = new Set(symbols)
  const isOwn = node =>
    node.getSourceFile().fileName.includes('/dist/') && !node.getSourceFile().fileName.includes('/node_modules/')
  const isTopLevel = node => ts.isSourceFile(node.parent) || ts.isVariableDeclaration(node)
  const visit = node => {
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    const symbol = named && (named.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(named) : named)
    if (symbol?.declarations?.some(each => each.parent && isOwn(each) && isTopLevel(each))) reached.add(symbol)
    ts.forEachChild(node, visit)
  }
  for (const symbol of reached) symbol.declarations?.forEach(visit)
  const print = node =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/^(export )?(declare )?/, '')
  return [...new Set([...reached].map(symbol => symbol.declarations.map(print).join('\n')))].sort()
}

it('exports what it did, with the same types', async () => {
  const names = entries.map(
    ([entry]) =>
      `${entry}: ${exported
        .filter(each => each.entry === entry)
        .map(each => each.name)
        .sort()
        .join(' ')}`,
  )
  const text = [...names, ...declarationsBehind(exported.map(each => each.symbol))].join('\n\n')
  await expect(`${text}\n`).toMatchFileSnapshot('api.txt')
})

it('has a doc comment on every export', () => {
  const bare = exported.filter(({ symbol }) => symbol.getDocumentationComment(checker).length === 0)
  expect(bare.map(({ entry, name }) => `${entry} ${name}`)).toEqual([])
})
