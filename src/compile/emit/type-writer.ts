/**
 * Turns types that were read from the syntax into drafts. Where a type has a question for the checker, its draft gets a
 * slot for the answer.
 */
import { isClassKind, type Parameter, type Type } from '../../metadata/model.js'
import { RECORD } from '../../metadata/wire.js'
import type { Declared, Use } from '../types/declared.js'
import type { OpenType } from '../types/questions.js'
import type { TypeReader } from '../types/type-reader.js'
import { accessTo } from './access.js'
import { Asked, type Draft, Header, type Need, type Trail } from './drafts.js'

/** Wraps a finished draft so that it can be passed as a `Type`. `TypeWriter.type` gives the draft back unchanged. */
export function drafted(draft: Draft): Type {
  return { kind: 'unreadable', text: 'a type', reason: 'it is not written out', draft } as Type
}

export class TypeWriter {
  constructor(private readonly reader: TypeReader) {}

  type(type: OpenType, need: Need, trail?: Trail): Draft {
    if ('draft' in type) return type.draft as Draft
    const shown = this.#shown(type, need, trail)
    const answer = this.#answer(type, need, trail)
    const checked = answer ? ['checked', shown, answer] : shown
    const { unawaited } = type as Use
    return unawaited ? ['awaited', this.type(unawaited, need, trail), checked] : checked
  }

  parameter(parameter: Parameter, need: Need): Draft {
    const { type, optional, hasDefault, rest, decorators } = parameter
    return {
      ...(parameter as unknown as Record<string, Draft>),
      type: type && this.type(type, need),
      optional: optional || undefined,
      hasDefault: hasDefault || undefined,
      rest: rest || undefined,
      decorators: decorators.length > 0 ? (decorators as unknown as Draft) : undefined,
    }
  }

  /** `isBase` is for a class that the project extends, whose constructor is then likely to run. */
  header(declaration: Declared, need: Need, isBase = false): Header {
    const { id, name, kind, origin, typeParameters, scoped, source, question } = declaration
    const isLead = need === 'injectable' || need === 'loadable' || (!!scoped && need !== 'name')
    return new Header(`${need} ${id} ${question?.about} ${isBase}`, isLead, id, () => {
      const isOwn = origin === 'project'
      // An alias of `ReturnType<typeof f>` has that type's factory, which is part of its key.
      const isNamedResult = isOwn && kind === 'alias' && !!(declaration.aliased as Use)?.declaration?.isResult
      const described = isNamedResult ? 'whole' : need === 'name' || need === 'loadable' ? undefined : need
      const returns = need === 'name' ? undefined : source?.returns()
      const wire = {
        id,
        name,
        kind,
        origin: isOwn ? undefined : origin,
        typeParameters: typeParameters.length > 0 ? typeParameters : undefined,
        decorated: declaration.decorated || undefined,
        generated: declaration.generated || undefined,
        local: declaration.local || undefined,
        scoped: scoped || undefined,
        isNamedResult: isNamedResult || undefined,
        factory: source && {
          name: source.name,
          at: source.at,
          awaited: source.awaited || undefined,
          returns: returns?.kind === 'declared' ? this.type(returns, need) : undefined,
        },
        described: question && described && new Asked(question, described, undefined, isOwn && isLead),
        parameters: need === 'injectable' || isBase ? this.#constructorOf(declaration, isBase || isOwn) : undefined,
      }
      return { wire, access: isLead ? accessTo(declaration, this.reader.linker) : undefined }
    })
  }

  /**
   * The constructor's parameters, for a class that is known only by its declaration file. The compile step never sees
   * the code of such a class, so the class carries no metadata of its own.
   */
  #constructorOf(declaration: Declared, isLikelyBuilt: boolean): Draft {
    if (!isClassKind(declaration) || !(declaration.scope?.file.isDeclaration || declaration.route)) return undefined
    const parameters = this.reader.parameters.ofDeclaredClass(declaration)
    return parameters?.map(each => this.parameter(each, isLikelyBuilt ? 'injectable' : 'loadable'))
  }

  #answer({ kind, question, bound }: OpenType, need: Need, trail: Trail | undefined): Draft {
    if (!question) return undefined
    const isNamedOnly = need === 'name' || need === 'loadable'
    // An unnamed type's members are needed even for its key. But not in a package, where no test could spell that type.
    if (isNamedOnly && (kind === 'declared' || this.reader.linker.snapshot.isInPackage(question.place.file)))
      return undefined
    const asked = new Asked(question, isNamedOnly ? 'whole' : need, trail)
    if (!bound) return asked
    return ['with', asked, [...bound.keys()], ...[...bound.values()].map(each => this.type(each, need, trail))]
  }

  #shown(type: Type, need: Need, trail: Trail | undefined): Draft {
    const write = (each: Type) => this.type(each, need, trail)
    const element = (each: Type) => this.type(each, need === 'result' ? 'name' : need, trail)
    switch (type.kind) {
      case 'declared':
        return this.#use(type as Use, need, trail)
      case 'marker':
        return ['marker', type.marker, ...type.args.map(write)]
      case 'builtin':
      case 'parameter':
        return [type.kind, type.name]
      case 'primitive':
        return type.name
      case 'literal':
        return ['literal', type.value]
      case 'union':
      case 'tuple':
        return [type.kind, ...type.of.map(write)]
      case 'promise':
        return ['promise', write(type.of)]
      case 'array':
      case 'set':
        return [type.kind, element(type.of)]
      case 'map':
        return ['map', element(type.key), element(type.of)]
      case 'object':
        if (type.parts) return ['intersection', type.text, ...type.parts.map(write)]
        return [
          'object',
          { members: [], open: type.shape.open || undefined },
          type.text,
          type.picked && write(type.picked),
        ]
      case 'function':
        return ['function', 'unknown', type.text]
      case 'unreadable':
        return ['unreadable', type.text, type.reason]
      case 'this':
      case 'runner-argument':
        return [type.kind]
      case 'value':
        throw new TypeError('A key that is a value cannot come from a type annotation')
    }
  }

  #use(
    { declaration, args, question, given = args.length, alias, written }: Use,
    need: Need,
    trail: Trail | undefined,
  ) {
    const header = this.header(declaration, need)
    // Only the first `exact` arguments are described in full, as the checker's answer about this use covers the others.
    // That answer has the defaulted arguments. For a computed alias, or a type that is only known by name, it has all
    // that the type holds.
    const exact =
      question?.about === 'use'
        ? isComputed(declaration)
          ? 0
          : given
        : question && !declaration.isResult && declaration.id !== RECORD
          ? 0
          : args.length
    const drafts = args.map((each, index) =>
      this.type(
        each,
        index < exact ? needOfArgument(need, isOwnType(each)) : nameOrLoadable(need, index < given),
        trail,
      ),
    )
    const whole = drafts.length === 0 ? header : ['declared', header, ...drafts]
    const printed = alias ?? written
    return printed === undefined ? whole : ['printed', whole, printed]
  }
}

/**
 * How much to describe of a generic result's type argument. The result may hold that argument as a data member, so the
 * project's own types, which are few, are described in full.
 */
export function needOfArgument(need: Need, isOwn: boolean): Need {
  return need === 'result' && isOwn ? 'whole' : need
}

function nameOrLoadable(need: Need, isWritten: boolean): Need {
  return need === 'injectable' && isWritten ? 'loadable' : 'name'
}

/**
 * Whether a declaration is a conditional or mapped alias. The checker describes each use of such an alias in full, so
 * the run time never fills in the arguments.
 */
function isComputed({ binding }: Declared): boolean {
  const [node] = binding?.types ?? []
  return node?.type === 'TSTypeAliasDeclaration' && /^TS(Conditional|Mapped)Type$/.test(node.typeAnnotation.type)
}

function isOwnType(type: Type): boolean {
  return type.kind === 'declared' && type.declaration.origin === 'project'
}
