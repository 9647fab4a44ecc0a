/** Makes docs/reference/api.md from the doc comments in the built declarations, which are what an editor shows on hover. */
import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, posix } from 'node:path'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { checker, entries, exported } from './exports.mjs'
import { checkout } from './packed.mjs'

export const API_PAGE = 'docs/reference/api.md'

/** The page is written by hand down to this line. */
const MARK =
  '<!-- The rest is made from the doc comments in src/. To change it, edit those and run: npm run docs:api -->'

/** The sections that come first. Every other entry has a section under its own name. */
const TITLES = { 'injig/vitest': 'Tests and mocks', injig: 'Keys, modules and injectors' }

const code = text => `\`${text}\``
const fence = (language, text) => `\`\`\`${language}\n${text}\n\`\`\``
const unique = items => [...new Set(items)]

export const slugOf = title =>
  title
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-')

/** The description, examples and links of the first of some declarations that has a doc comment. */
function docOf(declarations) {
  const comment = declarations.flatMap(node => ts.getJSDocCommentsAndTags(node)).find(ts.isJSDoc)
  const tagged = name => comment?.tags?.filter(tag => tag.tagName.text === name) ?? []
  return {
    description: ts.getTextOfJSDocComment(comment?.comment) ?? '',
    examples: tagged('example').map(tag => ts.getTextOfJSDocComment(tag.comment)),
    links: tagged('see').map(tag => /docs\/\S+/.exec(tag.getText())[0]),
    tags: comment?.tags?.map(tag => tag.tagName.text) ?? [],
  }
}

const callsOf = symbol =>
  symbol.flags & ts.SymbolFlags.Value ? checker.getTypeOfSymbol(symbol).getCallSignatures() : []

/** The parameters are printed as they are written, since the checker would spell out an alias such as `Stubs<T>`. */
function printCall(name, call) {
  const { typeParameters, parameters } = call.declaration
  const list = nodes => nodes.map(node => node.getText()).join(', ')
  const result = checker.typeToString(call.getReturnType())
  return `function ${name}${typeParameters ? `<${list(typeParameters)}>` : ''}(${list(parameters)}): ${result}`
}

function printDeclaration(node) {
  const text = node.getText().replace(/^ *(\/\*\*[\s\S]*?\*\/|#private;)\n/gm, '')
  return ts.isVariableDeclaration(node) ? `const ${text}` : text.replace(/^(export )?(declare )?/, '')
}

function signatureOf(name, symbol) {
  const calls = symbol.flags & ts.SymbolFlags.Variable ? callsOf(symbol) : []
  const printed =
    calls.length > 0 ? calls.map(call => printCall(name, call)) : symbol.declarations.map(printDeclaration)
  return printed
    .join('\n')
    .replace(/import\("[^"]+"\)\./g, '')
    .replace(/\bUnchecked\b/g, 'any')
    .replace(/;$/gm, '')
    .replace(/^ +/gm, indent => indent.slice(indent.length / 2))
}

function headingOf(name, symbol) {
  if (callsOf(symbol).length > 0) return code(`${name}()`)
  if (!(symbol.flags & ts.SymbolFlags.Value)) return `${code(name)} type`
  return symbol.flags & ts.SymbolFlags.Interface ? `${code(name)} type and key` : code(name)
}

function membersOf(symbol) {
  const members = symbol.declarations.flatMap(node => node.members ?? [])
  return members
    .filter(member => member.name && ts.isIdentifier(member.name))
    .map(member => ({ name: member.name.text, ...docOf([member]) }))
    .filter(member => member.description)
}

/** A default export that also has a name is listed under that name. Any other is listed under its entry. */
function nameOf({ entry, name, symbol }) {
  if (name !== 'default') return name
  return exported.find(other => other.symbol === symbol && other.name !== name)?.name ?? entry
}

/** One topic for each name. It has a variant for each declaration of that name, such as Vitest's `mock` and Jest's. */
export function topics() {
  const named = unique(exported.map(nameOf)).map(name => {
    const exports = exported.filter(each => nameOf(each) === name)
    const variants = unique(exports.map(each => each.symbol)).map(symbol => ({
      from: unique(exports.filter(each => each.symbol === symbol).map(each => each.entry)),
      signature: signatureOf(name, symbol),
      members: membersOf(symbol),
      ...docOf(symbol.declarations),
    }))
    return { name, heading: headingOf(name, exports[0].symbol), variants }
  })
  return named.sort((one, other) => one.name.localeCompare(other.name, 'en'))
}

/** Starts each example with a file name, by which test/docs compiles it, and runs it if it is a Vitest or Jest test. */
function withFileNames(examples, stem) {
  return examples.map((example, index) => {
    const isTest = /'injig\/(vitest|jest)'/.test(example) && /^ *(h\.)?it[.(]/m.test(example)
    return example.replace(/^```ts\n/, `$&// ${stem}${index > 0 ? `-${index + 1}` : ''}${isTest ? '.test' : ''}.ts\n`)
  })
}

function linkTo(reference) {
  const [path, slug] = reference.split('#')
  const titles = [...readFileSync(join(checkout, path), 'utf8').matchAll(/^#+ (.*)/gm)].map(([, title]) => title)
  const title = titles.find(each => slugOf(each) === slug) ?? titles[0]
  return `[${title}](${posix.relative(posix.dirname(API_PAGE), reference)})`
}

/** A member with an example gets a heading of its own. The others are a list. */
function printMembers(owner, members, stem) {
  const listed = members.filter(each => each.examples.length === 0)
  return {
    list: listed.map(each => `- ${code(each.name)}: ${each.description.replace(/\n(?=.)/g, '\n  ')}`).join('\n'),
    sections: members
      .filter(each => !listed.includes(each))
      .flatMap(({ name, description, examples }) => [
        `#### ${code(`${owner}.${name}`)}`,
        description,
        ...withFileNames(examples, `${stem}-${slugOf(name)}`),
      ]),
  }
}

/** A later variant shows its own example, and of the rest only what differs from the earlier variants. */
function printTopic({ name, heading, variants }) {
  const said = new Set([''])
  const stem = slugOf(heading.replaceAll('/', '-'))
  const paragraphs = variants.flatMap(({ from, signature, description, members, examples }, index) => {
    const ownStem = index === 0 ? stem : `${stem}-${posix.basename(from.at(-1))}`
    const { list, sections } = printMembers(name, members, ownStem)
    const news = [fence('typescript', signature), description, list].filter(text => !said.has(text))
    for (const text of news) said.add(text)
    const where = from.includes('injig') ? "`injig`, or from your runner's entry" : from.map(code).join(', ')
    const lead = news.length > 0 ? `From ${where}:` : `The same from ${where}:`
    return [lead, ...news, ...withFileNames(examples, ownStem), ...sections]
  })
  const links = unique(variants.flatMap(each => each.links)).map(linkTo)
  return [`### ${heading}`, ...paragraphs, ...(links.length > 0 ? [`More: ${links.join(', ')}.`] : [])]
}

/** Biome formats the code blocks of a page, and `npm run lint` refuses a page that it would change. */
function formatted(page) {
  const biome = createRequire(import.meta.url).resolve('@biomejs/biome/bin/biome')
  const args = [biome, 'format', `--stdin-file-path=${API_PAGE}`]
  return execFileSync(process.execPath, args, { cwd: checkout, input: page, encoding: 'utf8' })
}

export function apiPage() {
  const [introduction] = readFileSync(join(checkout, API_PAGE), 'utf8').split(MARK)
  const all = topics()
  const sections = unique([...Object.keys(TITLES), ...entries.map(([entry]) => entry)])
    .map(entry => ({
      title: TITLES[entry] ?? `The entry ${code(entry)}`,
      topics: all.filter(({ variants }) => variants[0].from[0] === entry),
    }))
    .filter(section => section.topics.length > 0)
  const index = sections.flatMap(({ title, topics }) => [
    `- **${title}:**`,
    ...topics.map(({ heading }, at) => `  [${heading.split(' ')[0]}](#${slugOf(heading)})${topics[at + 1] ? ',' : ''}`),
  ])
  const body = sections.flatMap(({ title, topics }) => [`## ${title}`, ...topics.flatMap(printTopic)])
  return formatted(`${introduction}${[MARK, '## Index', index.join('\n'), ...body].join('\n\n')}\n`)
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(join(checkout, API_PAGE), apiPage())
