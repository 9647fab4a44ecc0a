import type { Node, TSEnumDeclaration, TSTypeReference } from 'oxc-parser'
import type { Linker } from './link/linker.js'
import type { Scope } from './source/scope.js'
import { isClass, literalOf, pathOf, unwrap } from './source/syntax.js'

const OBJECT = 'globalThis.Object'
const NOTHING = 'void 0'
const DEEPEST_ALIAS = 20

const CONSTRUCTORS: Partial<Record<Node['type'], string>> = {
  TSStringKeyword: 'String',
  TSTemplateLiteralType: 'String',
  TSNumberKeyword: 'Number',
  TSBooleanKeyword: 'Boolean',
  TSTypePredicate: 'Boolean',
  TSBigIntKeyword: 'BigInt',
  TSSymbolKeyword: 'Symbol',
  TSArrayType: 'Array',
  TSTupleType: 'Array',
  TSFunctionType: 'Function',
  TSConstructorType: 'Function',
}

const LITERAL_CONSTRUCTORS: Record<string, string> = { string: 'String', number: 'Number', boolean: 'Boolean' }

/** The expression that TypeScript records for a type in decorator metadata. */
export class DesignTypes {
  constructor(
    private readonly linker: Linker,
    private readonly strictNullChecks: boolean,
  ) {}

  /** `depth` is the number of aliases that led here. */
  of(written: Node | undefined, scope: Scope, depth = 0): string {
    if (!written || depth > DEEPEST_ALIAS) return OBJECT
    const node = unwrap(written)
    switch (node.type) {
      case 'TSVoidKeyword':
      case 'TSUndefinedKeyword':
      case 'TSNullKeyword':
      case 'TSNeverKeyword':
        return NOTHING
      case 'TSLiteralType':
        return `globalThis.${LITERAL_CONSTRUCTORS[typeof literalOf(node.literal)] ?? 'Object'}`
      case 'TSTypeOperator':
        return node.operator === 'readonly' ? this.of(node.typeAnnotation, scope, depth) : OBJECT
      case 'TSUnionType':
      case 'TSIntersectionType': {
        const parts = node.types.map(each => this.of(each, scope, depth))
        return common(this.strictNullChecks ? parts : parts.filter(part => part !== NOTHING))
      }
      case 'TSTypeReference':
        return this.#named(node, scope, depth)
      default:
        return `globalThis.${CONSTRUCTORS[node.type] ?? 'Object'}`
    }
  }

  #named({ typeName }: TSTypeReference, scope: Scope, depth: number): string {
    const path = pathOf(typeName) ?? []
    const name = path.join('.')
    const target = this.linker.resolve(path, scope, 'type')
    if (target.kind === 'global' && /^(Readonly)?Array$/.test(name)) return 'globalThis.Array'
    // A class is recorded only if it is named directly and exists at run time. So it is not recorded through an alias
    // (`type Db = Pool`), nor if it comes from `import type`.
    const isValue = depth === 0 && !scope.lookup(path[0] ?? '', 'any')?.reference?.typeOnly
    const ifConstructor = isValue ? checked(path) : OBJECT
    if (target.kind !== 'binding') return ifConstructor

    const { types, value, scope: home } = target.binding
    const node = types.find(isClass) ?? types[0]
    if (isClass(node)) return isValue ? name : depth === 0 ? 'globalThis.Function' : OBJECT
    if (node?.type === 'TSEnumDeclaration') return ofEnum(node)
    if (node?.type === 'TSTypeParameter') return this.of(node.constraint ?? undefined, home, depth + 1)
    const meant = node?.type === 'TSTypeAliasDeclaration' && this.of(node.typeAnnotation, home.generic(node), depth + 1)
    return meant && meant !== OBJECT ? meant : value ? ifConstructor : OBJECT
  }
}

function common(parts: readonly string[]): string {
  const [first = NOTHING, ...others] = parts
  return others.every(each => each === first) ? first : OBJECT
}

function ofEnum({ body }: TSEnumDeclaration): string {
  const isText = (initializer: Node | null) => !!initializer && typeof literalOf(initializer) === 'string'
  return common(body.members.map(({ initializer }) => `globalThis.${isText(initializer) ? 'String' : 'Number'}`))
}

/** An expression for a name that may or may not be a class at run time. It gives the class, or else `Object`. */
function checked([first, ...rest]: readonly string[]): string {
  const value = [first, ...rest].join('?.')
  return `(typeof ${first} !== 'undefined' && typeof ${value} === 'function' ? ${value} : ${OBJECT})`
}
