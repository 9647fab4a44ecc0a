import type { AnyClass, Declaration, Type } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'

interface Numbering {
  readonly objects: WeakMap<object, string>
  readonly symbols: Map<symbol, string>
  count: number
}

// The numbering is kept on the global object, so that the ESM and CommonJS copies of injig give an object the same id.
const NUMBERING = Symbol.for('injig.numbering')
const host = globalThis as { [NUMBERING]?: Numbering }
host[NUMBERING] ??= { objects: new WeakMap(), symbols: new Map(), count: 0 }
const numbering = host[NUMBERING]

/** A short text that stands for this object or symbol alone. */
export function identityOf(value: object | symbol): string {
  const known = typeof value === 'symbol' ? numbering.symbols.get(value) : numbering.objects.get(value)
  if (known) return known
  const id = `#${++numbering.count}`
  if (typeof value === 'symbol') numbering.symbols.set(value, id)
  else numbering.objects.set(value, id)
  return id
}

/** Gives classes their ids. A plan supplies its own, in which a package's class has one id as a value and as a type. */
export interface ClassIds {
  ofUncompiled(value: AnyClass): string
  ofDeclaration(declaration: Declaration): string
}

/** Ends `interface Tree { left: { parent: Tree['left'] } }`. */
const DEEPEST_MEMBER = 8

const plainIds: ClassIds = { ofUncompiled: identityOf, ofDeclaration: declaration => declaration.id }

/** The id of a key: a text that is equal for two types exactly if they ask for the same thing. */
export function keyId(type: Type, classes: ClassIds = plainIds, depth = 0): string {
  switch (type.kind) {
    case 'declared': {
      const { declaration, args } = type
      const local = declaration.local ? declaration.value?.() : undefined
      const maker = declaration.factory?.local?.()
      const own = typeof local === 'function' ? identityOf(local) : classes.ofDeclaration(declaration)
      const id = Object(maker) === maker ? `${own} ${identityOf(maker as object)}` : own
      return args.length === 0 ? id : `${id}<${keyIds(args, classes, depth)}>`
    }
    case 'value': {
      const { value } = type
      if (typeof value === 'string') return `token ${JSON.stringify(value)}`
      if (typeof value !== 'function') return identityOf(value)
      const declaration = classMetadata(value)?.declaration
      if (!declaration) return classes.ofUncompiled(value)
      return declaration.local ? identityOf(value) : classes.ofDeclaration(declaration)
    }
    case 'marker': {
      // `Config<'port', number>` and `Config<'port', string>` are one key. Of a `Factory`'s arguments, only the number
      // counts.
      const identifying = type.marker === 'Config' ? type.args.slice(0, 1) : type.args
      const [product, callerArguments] = identifying
      if (type.marker === 'Factory' && product) {
        return `Factory<${keyId(product, classes, depth)},${callerArguments?.kind === 'tuple' ? callerArguments.of.length : 0}>`
      }
      return `${type.marker}<${keyIds(identifying, classes, depth)}>`
    }
    case 'builtin':
    case 'primitive':
    case 'parameter':
      return `${type.kind} ${type.name}`
    case 'literal':
      return JSON.stringify(type.value)
    case 'union':
      return `(${keyIds(type.of, classes, depth).sort().join('|')})`
    case 'tuple':
      return `[${keyIds(type.of, classes, depth)}]`
    case 'array':
    case 'set':
    case 'promise':
      return `${type.kind}<${keyId(type.of, classes, depth)}>`
    case 'map':
      return `map<${keyIds([type.key, type.of], classes, depth)}>`
    case 'object': {
      // Inside a member, an intersection goes by its parts, because its own members may lead back to it without end.
      if (type.parts && depth > 0) return `(${keyIds(type.parts, classes, depth).sort().join('&')})`
      // `Pick<A, 'close'>` and `Pick<B, 'close'>` have the same members but are two keys, so the whole is part of the id.
      const whole = type.picked?.kind === 'unreadable' ? undefined : type.picked
      // The whole says what a part's members are. A type that is written nowhere may have no end.
      const goesByNames = whole || (type.isUnnamed && depth > 0) || depth > DEEPEST_MEMBER
      const members = type.shape.members.map(member => {
        const name = JSON.stringify(member.name) + (member.optional ? '?' : '')
        return goesByNames ? name : `${name}:${keyId(member.type, classes, depth + 1)}`
      })
      return `{${members.sort()}}${whole ? keyId(whole, classes, depth) : ''}`
    }
    case 'function':
      return `function ${JSON.stringify(type.text)} ${keyId(type.returns, classes, depth)}`
    case 'unreadable':
      return `unreadable ${JSON.stringify(type.text)}`
    case 'this':
    case 'runner-argument':
      return type.kind
  }
}

function keyIds(types: readonly Type[], classes: ClassIds, depth: number): string[] {
  return types.map(type => keyId(type, classes, depth))
}
