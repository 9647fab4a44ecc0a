/** What a module imports when it runs, read from its source before any plugin has compiled it. */
import type { ImportDeclaration, Node } from 'oxc-parser'
import { isInjig } from '../link/known-modules.js'
import { survey } from '../sites/survey.js'
import { childrenOf } from '../source/children.js'
import { isTypeScriptSource } from '../source/paths.js'
import { SourceFile } from '../source/source-file.js'
import { pathOf } from '../source/syntax.js'
import { tsconfigOf } from '../source/tsconfig.js'

export interface Imports {
  readonly specifiers: string[]
  /** From `import.meta.glob`, and from `import()` of a template. */
  readonly globs: string[]
}

const SCRIPT = /\.[cm]?[jt]sx?$/
const MARKUP = /\.(html|vue|svelte|astro)$/

export function canImport(path: string): boolean {
  return SCRIPT.test(path) || MARKUP.test(path)
}

export function runTimeImports(path: string, text: string): Imports {
  const imports: Imports = { specifiers: [], globs: [] }
  if (!MARKUP.test(path)) {
    collect(new SourceFile(SCRIPT.test(path) ? path : 'virtual.js', path, text), imports)
    return imports
  }
  const frontMatter = /^---\n([\s\S]*?)\n---/.exec(text)?.[1] ?? ''
  const tags = text.replace(/<!--[\s\S]*?-->/g, '').matchAll(/<script\b((?:"[^"]*"|[^>"])*)>([\s\S]*?)<\/script>/g)
  for (const [, attributes = '', code = ''] of [['', '', frontMatter], ...tags]) {
    const source = /\bsrc=["']?([^"'\s]+)/.exec(attributes)?.[1]
    if (source) imports.specifiers.push(source)
    const script = new SourceFile(`${path}.${/lang=["'][jt]sx/.test(attributes) ? 'tsx' : 'ts'}`, path, code)
    // The template is searched too, since it may be the only user of an import.
    collect(script, imports, text.replace(code, ''))
  }
  return imports
}

function collect(file: SourceFile, { specifiers, globs }: Imports, template = ''): void {
  const declarations: ImportDeclaration[] = []
  const used = new Set([...survey(file).valueImports, ...(template.match(/[\w$]+/g) ?? [])])
  let isDecorated = false
  for (const node of nodesOf(file.program)) {
    if (node.type === 'ImportDeclaration') declarations.push(node)
    else if (node.type === 'Decorator') isDecorated = true
    else if (node.type === 'JSXIdentifier') used.add(node.name)
    else if (node.type === 'ExportDefaultDeclaration') used.add(pathOf(node.declaration)?.[0] ?? '')
    else if (node.type === 'ExportAllDeclaration' && node.exportKind !== 'type') specifiers.push(node.source.value)
    else if (node.type === 'ExportNamedDeclaration' && node.exportKind !== 'type') {
      const values = node.specifiers.filter(each => each.exportKind !== 'type')
      if (node.source && values.length > 0) specifiers.push(node.source.value)
      if (!node.source) for (const { local } of values) used.add(pathOf(local)?.[0] ?? '')
    } else if (node.type === 'ImportExpression') {
      for (const text of textsOf(node.source)) (text.includes('*') ? globs : specifiers).push(text)
    } else if (node.type === 'CallExpression' && node.arguments[0]) {
      const callee = file.text.slice(node.callee.start, node.callee.end)
      const isOfText = /\b(raw|url)\b/.test(file.text.slice(node.arguments[0].end, node.end))
      if (callee === 'require') specifiers.push(...textsOf(node.arguments[0]))
      if (callee === 'import.meta.glob' && !isOfText) globs.push(...textsOf(node.arguments[0]))
    }
  }

  const unused: string[] = []
  for (const { importKind, specifiers: names, source } of declarations) {
    if (importKind === 'type') continue
    const values = names.filter(name => !('importKind' in name && name.importKind === 'type'))
    const isUsed = names.length === 0 || values.some(({ local }) => used.has(local.name))
    if (isUsed) specifiers.push(source.value)
    // An unused import may be kept for its side effects. injig has none, so an unused import of injig never counts.
    else if (!isInjig(source.value)) unused.push(source.value)
  }
  if (unused.length > 0 && keepsUnusedImports(file.path, isDecorated)) specifiers.push(...unused)
}

function keepsUnusedImports(path: string, isDecorated: boolean): boolean {
  if (!isTypeScriptSource(path)) return true
  const options = tsconfigOf(path)?.config.compilerOptions
  return !!(options?.verbatimModuleSyntax || (isDecorated && options?.emitDecoratorMetadata))
}

/** The strings that an expression spells out, with a `*` for each hole in a template. */
function textsOf(node: Node | null): string[] {
  if (node?.type === 'ArrayExpression') return node.elements.flatMap(textsOf)
  if (node?.type === 'TemplateLiteral') return [node.quasis.map(each => each.value.cooked).join('*')]
  return node?.type === 'Literal' && typeof node.value === 'string' ? [node.value] : []
}

function* nodesOf(root: Node): Generator<Node> {
  const pending = [root]
  for (let node = pending.pop(); node; node = pending.pop()) {
    yield node
    for (const child of childrenOf(node)) pending.push(child)
  }
}
