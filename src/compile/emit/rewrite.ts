/**
 * Splices metadata into a file. Coverage must not count the functions that this adds, so each stands on a line of its
 * own, which gets no source mapping. Where line numbers must not change, each gets istanbul's ignore comment instead.
 */
import { createHash } from 'node:crypto'
import { join } from 'node:path'
import MagicString from 'magic-string'
import type { ArrayExpression, CallExpression, Class, Node } from 'oxc-parser'
import { CALL_TAG, CLASS_KEY, FUNCTION_KEY, PLAIN_TEST_KEY } from '../../metadata/wire.js'
import type { Style } from '../contract.js'
import type { Declarator } from '../sites/injected-variables.js'
import type { Site } from '../sites/sites.js'
import type { SourceFile } from '../source/source-file.js'
import { importsOfChunks } from './chunk-modules.js'
import type { Access } from './drafts.js'
import { PREFIX } from './names.js'
import type { Table } from './table.js'
import { stringLiteral } from './text.js'
import type { Thunks } from './thunks.js'

const IGNORED = '/* istanbul ignore next */ '

/** Wraps an added function so that coverage leaves it out: in line breaks, or behind istanbul's ignore comment. */
type Apart = (code: string) => string

/** `chunksFolder` is where the compiled code finds the descriptions of its types, unless it imports them. */
export function rewrite(
  file: SourceFile,
  sites: readonly Site[],
  table: Table,
  thunks: Thunks,
  chunksFolder: string | undefined,
  { keepsLines = false, importsTypes }: Style,
): MagicString {
  const apart: Apart = added => (keepsLines ? IGNORED + added : `\n${added}\n`)
  const code = new MagicString(file.text)
  // The name differs for each file, because to the type checker all files with no import or export share one scope.
  const source = `${PREFIX}${createHash('sha256').update(file.name).digest('hex').slice(0, 6)}`
  const attach = `${source}Attach`
  const bind = `${source}Bind`
  const keep = `${source}Keep`
  const watch = `${source}Watch`
  const touch = `${source}Touch`

  for (const [index, site] of sites.entries()) {
    const carrier = `${source}, ${index}${capture(site, index, table, apart)}`
    if (site.kind === 'class') addMethod(code, site.node as Class, carrier, apart, keepsLines)
    else if (site.declarator) {
      addArguments(code, site.node as CallExpression, `${setterOf(site.declarator, apart)}, ${tagged(carrier)}`)
      makeAssignable(code, site.declarator, touch)
    } else if (site.kind === 'call') addArguments(code, site.node as CallExpression | ArrayExpression, tagged(carrier))
    else if (site.kind === 'plain-test') {
      code.appendLeft(site.node.start, `${watch}(`).appendLeft(site.node.end, `, ${tagged(carrier)})`)
    } else if (site.receiver) {
      code.appendLeft(site.node.start, `${attach}(${bind}(`).appendLeft(site.node.end, `), [${carrier}])`)
      code.appendLeft(site.receiver.start, `${keep}(`).appendLeft(site.receiver.end, ')')
    } else code.appendLeft(site.node.start, `${attach}(`).appendLeft(site.node.end, `, [${carrier}])`)
  }

  const imported = importsTypes ? importsOfChunks(table.links, `${source}Types`) : undefined
  const links = imported?.names ?? table.links.map(digest => stringLiteral(join(chunksFolder ?? '', digest)))
  if (imported) code.append(`\n${imported.lines}`)
  const json = stringLiteral(JSON.stringify(table.wire))
  code.append(
    `\n${IGNORED}\n// @ts-ignore\nfunction ${source}(): unknown { return [${json}, [${thunks.code}], [${links.join(', ')}]] }\n`,
  )
  if (sites.some(site => site.kind === 'callback')) {
    const define = `globalThis.Reflect.defineProperty(fn, ${symbol(FUNCTION_KEY)}, { value, configurable: true })`
    code.append(
      `${IGNORED}function ${attach}<F>(fn: F, value: unknown): F { if (typeof fn === 'function') ${define}; return fn }\n`,
    )
  }
  if (sites.some(site => site.receiver)) {
    // `bind(keep(Pen).open)` evaluates `Pen` once, and has the type that `Pen.open` has.
    const bound = `globalThis.Function.prototype.bind.call(fn, globalThis.Reflect.get(${keep}, 'receiver')) as F`
    code.append(
      `${IGNORED}function ${keep}<T>(receiver: T): T { globalThis.Reflect.set(${keep}, 'receiver', receiver); return receiver }\n` +
        `${IGNORED}function ${bind}<F>(fn: F): F { return typeof fn === 'function' ? ${bound} : fn }\n`,
    )
  }
  if (sites.some(site => site.kind === 'plain-test')) {
    const wrap = `globalThis.Reflect.get(globalThis, ${symbol(PLAIN_TEST_KEY)})`
    code.append(`${IGNORED}function ${watch}<F>(fn: F, value: unknown): F { return ${wrap}?.(fn, value) ?? fn }\n`)
  }
  if (sites.some(site => site.declarator?.earlyReads.length)) {
    // Outside a test the variable holds a stand-in, which throws its error when it is asked anything.
    const ask = `globalThis.Reflect.has(globalThis.Object(value), '')`
    code.append(`${IGNORED}function ${touch}<T>(value: T): T { ${ask}; return value }\n`)
  }
  return code
}

function symbol(key: string): string {
  return `globalThis.Symbol.for('${key}')`
}

/**
 * Gives a class its carrier through a static method, because a method runs nothing at load time, is not enumerable, and
 * leaves an anonymous class its inferred name.
 */
function addMethod(code: MagicString, { body }: Class, carrier: string, apart: Apart, keepsLines: boolean): void {
  const last = body.body.at(-1)
  // Without a semicolon, a last field named `get` or `static` would be parsed as a modifier of the added method.
  const isBareField = last?.type === 'PropertyDefinition' && last.end === last.key.end
  const method = `static [${symbol(CLASS_KEY)}](): unknown { return [${carrier}] }`
  code.appendLeft(body.end - 1, `${isBareField || keepsLines ? ';' : ''}${apart(method)}`)
}

function tagged(carrier: string): string {
  return `['${CALL_TAG}', ${carrier}]`
}

/** Appends to a call's arguments or to a list of keys. The type checker sees an empty tuple being spread. */
function addArguments(code: MagicString, node: CallExpression | ArrayExpression, added: string): void {
  const last: Node | null | undefined = (node.type === 'CallExpression' ? node.arguments : node.elements).at(-1)
  const spread = `...([${added}] as unknown as [])`
  code.appendLeft(last?.end ?? node.end - 1, last ? `, ${spread}` : spread)
}

/** The function through which `inject()` fills its variable before each test. */
function setterOf({ binding: { name } }: Declarator, apart: Apart): string {
  return apart(`(${PREFIX}Value: never): void => { ${name} = ${PREFIX}Value }`)
}

function makeAssignable(code: MagicString, { statement, earlyReads }: Declarator, touch: string): void {
  // Padded, so that the columns of the line stay as they are.
  if (statement.kind === 'const') code.update(statement.start, statement.start + 'const'.length, 'let  ')
  for (const { node, parent } of earlyReads) {
    const isShorthand = parent?.node.type === 'Property' && parent.node.shorthand
    const key = isShorthand ? `${code.original.slice(node.start, node.end)}: ` : ''
    // `appendRight` and `prependLeft` put this call directly around the name, inside anything else that is added at the
    // same place.
    code.appendRight(node.start, `${key}${touch}(`).prependLeft(node.end, ')')
  }
}

/**
 * The code for a carrier's `captured`. The file's table is at the top level, and cannot see classes and factories that
 * are declared inside a function, so each site passes thunks for those that are in its scope.
 */
function capture(site: Site, index: number, table: Table, apart: Apart): string {
  const visible = table.localsOf(index).filter(access => isVisible(access, site))
  const wire = table.sites[index]
  if (visible.length === 0 || !wire) return ''
  wire.captured = visible.map(({ id }) => id)
  const methods = visible.map(({ variable }, position) => apart(`${position}(): unknown { return ${variable?.name} },`))
  return `, { length: ${visible.length}, ${methods.join('')}}`
}

function isVisible({ file, variable }: Access, { scope, hoisted }: Site): boolean {
  const value = variable && file === scope.file.path ? scope.lookup(variable.name, 'value')?.value : undefined
  if (!variable || ![value?.node, value?.written].some(node => node?.start === variable.start)) return false
  return !hoisted || (variable.start >= hoisted.start && variable.end <= hoisted.end)
}
