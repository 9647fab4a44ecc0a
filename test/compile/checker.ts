/** Sets what the compile step says of a type beside what TypeScript's own checker says. */
import { dirname, join } from 'node:path'
import { runInNewContext } from 'node:vm'
import ts from 'typescript'
import { createCompiler } from '../../src/compile/compiler.js'
import { Decoder } from '../../src/metadata/decode.js'
import type { Shape, Type } from '../../src/metadata/model.js'
import { printType } from '../../src/metadata/print.js'
import { shapeOf, unaliased } from '../../src/metadata/substitute.js'

export interface Comparison {
  readonly shape: Shape | undefined
  /** What the compile step claims and the checker denies. */
  readonly differences: string[]
}

/** Compares each exported alias or class of the files whose declaration `isWanted`. */
export function compareWithChecker(root, files: string[], options, isWanted = (_text: string) => true) {
  const program = ts.createProgram(files, options)
  const checker = program.getTypeChecker()
  const compiler = createCompiler({ root, format: 'esm' })
  const comparisons = new Map<string, Comparison>()
  for (const file of files) {
    for (const node of program.getSourceFile(file).statements) {
      if (!(ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node)) || !isWanted(node.getText())) continue
      if (!node.getText().startsWith('export')) continue
      const name = node.name.text
      const type = emittedType(compiler, file, name)
      const expected = checker.getDeclaredTypeOfSymbol(checker.getSymbolAtLocation(node.name))
      const shape = shapeOf(type)
      const differences = shape
        ? shapeDifferences(checker, shape, expected, name)
        : typeDifferences(checker, unaliased(unaliased(type)), expected, name)
      comparisons.set(name, { shape, differences })
    }
  }
  return { comparisons, program }
}

function emittedType(compiler, file, name): Type {
  const source = `import { mock } from 'injig'\nimport type { ${name} } from ${JSON.stringify(file)}\nmock<${name}>()`
  const { code } = compiler.compile(source, join(dirname(file), 'probe.ts'))
  const [literal] = /(?<=return \[)'(?:[^'\\]|\\.)*'/.exec(code)
  const table = JSON.parse(runInNewContext(literal))
  return new Decoder(table, []).optionalType(table.sites[0].typeArgument)
}

function shapeDifferences(checker: ts.TypeChecker, shape: Shape, expected: ts.Type, path: string): string[] {
  const isPublic = (symbol: ts.Symbol) =>
    !symbol.name.startsWith('#') &&
    !(
      symbol.valueDeclaration &&
      ts.getCombinedModifierFlags(symbol.valueDeclaration) & ts.ModifierFlags.NonPublicAccessibilityModifier
    )
  const nameOf = (symbol: ts.Symbol) => symbol.name.replace(/^__@(\w+)@\d+$/, '@@$1')
  const properties = new Map(
    checker
      .getPropertiesOfType(expected)
      .filter(isPublic)
      .map(each => [nameOf(each), each]),
  )
  const names = shape.members.map(member => member.name)
  const missing = shape.open ? [] : [...properties.keys()].filter(name => !names.includes(name))
  const hidesIndex = !shape.open && checker.getIndexInfosOfType(expected).length > 0
  const hidesCall = !shape.open && !shape.call && expected.getCallSignatures().length > 0
  return [
    ...missing.map(name => `${path}.${name} is left out`),
    ...(hidesIndex || hidesCall ? [`${path} is more than its members`] : []),
    ...shape.members.flatMap(({ name, type, optional }) => {
      const property = properties.get(name)
      if (!property) return [`${path}.${name} does not exist`]
      if (optional !== !!(property.flags & ts.SymbolFlags.Optional))
        return [`${path}.${name} differs in being optional`]
      const declared = checker.getTypeOfSymbol(property)
      const isExact = !optional || type.kind === 'union'
      return typeDifferences(
        checker,
        type,
        isExact ? declared : checker.getNonNullableType(declared),
        `${path}.${name}`,
      )
    }),
  ]
}

function typeDifferences(checker: ts.TypeChecker, type: Type, expected: ts.Type, path: string): string[] {
  const unless = (agrees: unknown) =>
    agrees ? [] : [`${path} is ${checker.typeToString(expected)}, not ${printType(type)}`]
  const inner = (each: Type, other: ts.Type, step: string) => typeDifferences(checker, each, other, path + step)
  const alternatives = expected.isUnion() ? expected.types : [expected]
  const symbolName = expected.getSymbol()?.name
  if (expected.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter)) return []
  switch (type.kind) {
    case 'primitive':
      if (type.name === 'unknown' || type.name === 'any') return []
      // A function that only throws gives `never` in some places and `void` in others.
      return unless(checker.typeToString(expected).replace('never', 'void') === type.name.replace('never', 'void'))
    case 'literal':
      return unless(alternatives.some(each => checker.typeToString(each) === JSON.stringify(type.value)))
    case 'union': {
      const fits = (each: Type) =>
        [expected, checker.getNonNullableType(expected), ...alternatives].some(
          other => inner(each, other, '').length === 0,
        )
      return unless(type.of.every(fits))
    }
    case 'array':
      return unless(checker.isArrayType(expected))
    case 'set':
    case 'map':
      return unless(symbolName?.toLowerCase().endsWith(type.kind))
    case 'promise':
      return symbolName === 'Promise' ? inner(type.of, checker.getAwaitedType(expected), '.then()') : unless(false)
    case 'function': {
      const signatures = alternatives.flatMap(each => each.getCallSignatures())
      return signatures.length > 0
        ? signatures.flatMap(each => inner(type.returns, each.getReturnType(), '()'))
        : unless(false)
    }
    case 'object':
      return shapeDifferences(checker, type.shape, expected, path)
    case 'declared': {
      const { kind, name } = type.declaration
      return kind === 'alias' || kind === 'enum'
        ? []
        : unless([symbolName, expected.aliasSymbol?.name].includes(name.split('.').at(-1)))
    }
    default:
      return []
  }
}
