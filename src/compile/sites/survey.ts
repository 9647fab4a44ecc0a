import type { CallExpression, Class, Node } from 'oxc-parser'
import { childrenOf } from '../source/children.js'
import { scopeInside } from '../source/inner-scope.js'
import { type Scope, scopeOf } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { isClass, pathOf } from '../source/syntax.js'

/** A syntax node, with what the survey knows of its surroundings. */
export interface Found<T extends Node> {
  readonly node: T
  readonly scope: Scope
  /**
   * The `jest.mock`, `vi.mock` or `vi.hoisted` call that the node is in. The runner moves such a call to the top of the
   * file, so code inside it may not name the variables around it.
   */
  readonly hoisted: Node | undefined
  /** The node that has this one as a child. */
  readonly parent: Found<Node> | undefined
}

/** The parts of a file's running code that the compile step looks at, collected in one walk. Types are left out. */
export interface Survey {
  readonly classes: readonly Found<Class>[]
  readonly calls: readonly Found<CallExpression>[]
  /** Every name, with the members that follow it: `gateway`, or `gateway.charge.mock`. */
  readonly paths: readonly Found<Node>[]
  /** Strings, the fixed parts of templates, and regular expressions. */
  readonly texts: readonly Found<Node>[]
  /** The imports that running code reads, as `Name` or `namespace.Name`. */
  readonly valueImports: ReadonlySet<string>
}

const HOISTED = /^(jest|vi|vitest)\.(mock|hoisted)$/
const TYPESCRIPT_THAT_RUNS = /^TS(\w+Expression|TypeAssertion|ParameterProperty|ExportAssignment|Module\w+)$/
const NO_VALUE_INSIDE =
  /^(ImportDeclaration|ExportSpecifier|ExportAllDeclaration|BreakStatement|ContinueStatement|MetaProperty)$/

/**
 * `Mentions` asks again for the survey of the file being compiled. Only the latest is kept, since a survey is large.
 */
let latest: { readonly file: SourceFile; readonly survey: Survey } | undefined

export function survey(file: SourceFile): Survey {
  if (latest?.file !== file) latest = { file, survey: walk(file) }
  return latest.survey
}

/** Walks a file's running code once, with its scopes. It keeps its own stack, as expressions can be very deep. */
function walk(file: SourceFile): Survey {
  const classes: Found<Class>[] = []
  const calls: Found<CallExpression>[] = []
  const paths: Found<Node>[] = []
  const texts: Found<Node>[] = []
  const valueImports = new Set<string>()
  const pending: Found<Node>[] = [{ node: file.program, scope: scopeOf(file), hoisted: undefined, parent: undefined }]

  for (let found = pending.pop(); found; found = pending.pop()) {
    const { node, scope } = found
    let { hoisted } = found
    if (!runs(node)) continue
    const path = pathOf(node)
    if (path) {
      paths.push(found)
      const reference = scope.lookup(path[0] ?? '', 'value')?.reference
      if (reference?.specifier === undefined || reference.typeOnly) continue
      for (let length = 1; length <= path.length; length++) valueImports.add(path.slice(0, length).join('.'))
      continue
    }
    if (isClass(node)) classes.push({ ...found, node })
    if (isText(node)) texts.push(found)
    if (node.type === 'CallExpression') {
      calls.push({ ...found, node })
      if (HOISTED.test(pathOf(node.callee)?.join('.') ?? '')) hoisted = node
    }
    const inner = scopeInside(node, scope)
    for (const child of childrenOf(node).reverse()) pending.push({ node: child, scope: inner, hoisted, parent: found })
  }
  return { classes, calls, paths, texts, valueImports }
}

function isText(node: Node): boolean {
  return (
    node.type === 'TemplateElement' || (node.type === 'Literal' && (typeof node.value === 'string' || 'regex' in node))
  )
}

function runs(node: Node): boolean {
  if (node.type.startsWith('TS') ? !TYPESCRIPT_THAT_RUNS.test(node.type) : NO_VALUE_INSIDE.test(node.type)) return false
  if (node.type === 'TSEmptyBodyFunctionExpression' || ('declare' in node && node.declare)) return false
  // `export default Name` may export a type, so it does not count as a use of a value.
  return !(node.type === 'ExportDefaultDeclaration' && node.declaration.type === 'Identifier')
}
