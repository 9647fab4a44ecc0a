/** Sets what the compile step says of a type beside what TypeScript 6 says, whose checker is another program than injig's. */
import ts from 'typescript'
import type { Shape, Type } from '../../src/metadata/model.js'
import { printType } from '../../src/metadata/print.js'
import { shapeOf, unaliased } from '../../src/metadata/substitute.js'
import { compiledTypes } from './compiled-types.js'

const DEEPEST = 8

export interface Comparison {
  readonly shape: Shape | undefined
  /** What the compile step claims and the checker denies. */
  readonly differences: string[]
}

/** Compares each exported alias or class of the files whose declaration `isWanted`. */
export function compareWithChecker(root, files: string[], options, isWanted = (_text: string) => true) {
  const program = ts.createProgram(files, options)
  const checker = program.getTypeChecker()
  const isCompared = node =>
    (ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node)) &&
    node.getText().startsWith('export') &&
    isWanted(node.getText())
  const nodes = files.flatMap(file => program.getSourceFile(file).statements.filter(isCompared))
  const written = nodes.map(node => `import(${JSON.stringify(node.getSourceFile().fileName)}).${node.name.text}`)
  const types = compiledTypes(root, written)
  const comparisons = new Map<string, Comparison>()
  for (const [index, { name }] of nodes.entries()) {
    const type = types[index]
    const expected = checker.getDeclaredTypeOfSymbol(checker.getSymbolAtLocation(name))
    const shape = shapeOf(type)
    const differences = shape
      ? shapeDifferences(checker, shape, expected, name.text)
      : typeDifferences(checker, unaliased(unaliased(type)), expected, name.text)
    comparisons.set(name.text, { shape, differences })
  }
  return { comparisons, program }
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
      const isExact = !optional || type.kind === 'union' || declared.flags & ts.TypeFlags.Undefined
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
  // An inferred type may lead back to itself.
  if (path.split(/[.(]/).length > DEEPEST) return []
  if (expected.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter)) return []
  switch (type.kind) {
    case 'primitive':
      if (type.name === 'unknown' || type.name === 'any') return []
      // A mock makes nothing of a result that is plain data, so its members are not described.
      if (type.name === 'object') return unless(alternatives.some(each => each.flags & ts.TypeFlags.Object))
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
