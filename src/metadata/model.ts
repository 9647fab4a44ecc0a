/**
 * What the compile step knows about a program's types. A key that a user passes as a value, such as a class or a token,
 * is a `Type` too.
 */
import type { BodyFacts, InjectedVariable } from './body-facts.js'

export type AnyClass = abstract new (...args: never[]) => unknown

export type PrimitiveName =
  | 'string'
  | 'number'
  | 'boolean'
  | 'bigint'
  | 'symbol'
  | 'undefined'
  | 'null'
  | 'void'
  | 'never'
  | 'any'
  | 'unknown'
  | 'object'

/** injig's own generic types. `Mocked` also stands for the runners' `Mocked` and sinon's `SinonStubbedInstance`. */
export type MarkerName =
  | 'Named'
  | 'Provider'
  | 'AsyncProvider'
  | 'Factory'
  | 'Config'
  | 'ConfigGroup'
  | 'Injected'
  | 'Mocked'
  | 'Spied'
  | 'All'

/** injig's own exports that are both a type and a key value. */
export type BuiltinName =
  | 'Injector'
  | 'InjectionPoint'
  | 'ShutdownSignal'
  | 'LifecycleListener'
  | 'HealthCheck'
  | 'HealthIndicator'
  | 'AdminConsole'
  | 'AdminResource'

export type Type =
  | DeclaredType
  | MarkerType
  | { readonly kind: 'builtin'; readonly name: BuiltinName }
  | { readonly kind: 'primitive'; readonly name: PrimitiveName }
  | { readonly kind: 'literal'; readonly value: string | number | boolean }
  | { readonly kind: 'union'; readonly of: readonly Type[] }
  | { readonly kind: 'array' | 'set' | 'promise'; readonly of: Type }
  | { readonly kind: 'map'; readonly key: Type; readonly of: Type }
  | { readonly kind: 'tuple'; readonly of: readonly Type[] }
  /** An object type written inline, or `Pick`, `Omit`, `Partial` or `Required` of another type. */
  | {
      readonly kind: 'object'
      readonly shape: Shape
      readonly text: string
      /** For `Pick<Bell, 'ring'>` and the like: the whole type, `Bell`. An inline type has none. */
      readonly picked?: Type
      /** For an intersection: the types whose members these are. */
      readonly parts?: readonly Type[]
      /**
       * True for a type that the checker inferred or computed. Such a type is written nowhere, and may nest without
       * end.
       */
      readonly isUnnamed?: boolean
    }
  | FunctionType
  /** A type parameter of the enclosing class, declaration or function. */
  | { readonly kind: 'parameter'; readonly name: string }
  | { readonly kind: 'this' }
  /** A runner's test context or `done` callback. */
  | { readonly kind: 'runner-argument' }
  /** A type that has no key. `reason` completes "injig cannot read `text`: …". */
  | { readonly kind: 'unreadable'; readonly text: string; readonly reason: string; readonly conditional?: Conditional }
  /**
   * A key that is passed as a value, and never comes from an annotation: a class, `token()`, string or symbol.
   * `declared` is the type of the parameter that the key is given for.
   */
  | {
      readonly kind: 'value'
      readonly value: AnyClass | Token | string | symbol
      readonly declared?: Type
      /** The key as it is written in the class that asks for it, such as `TYPES.Limit`. Only messages use this. */
      readonly source?: string
    }

export interface Token {
  readonly description: string
}

export interface DeclaredType {
  readonly kind: 'declared'
  readonly declaration: Declaration
  /**
   * The type arguments, with omitted ones filled in from their defaults. Empty for a bare generic whose parameter has
   * no default.
   */
  readonly args: readonly Type[]
  /** How many of the arguments were written. Messages print only those, since the rest are defaults. */
  readonly written?: number
  /** The name by which the user wrote the type, if that is not its declaration's name. Messages print this name. */
  readonly alias?: string
  /**
   * What the type holds according to the checker, where its declaration cannot tell: for a conditional or mapped alias,
   * a function's result, `typeof` a value, and a type that is only known by name, such as a global. This is no part of
   * the key.
   */
  readonly resolved?: Type
  readonly instance?: Instance
}

/**
 * What the checker knows of one use of a generic, such as `Repository<User>`, that filling in the arguments would not
 * give. It is no part of the key.
 */
export interface Instance {
  /** The type arguments that were left out, as the checker works them out from their defaults. */
  readonly defaults: readonly Type[]
  /** The members whose type is conditional or mapped, with the checker's exact type for this use. */
  readonly members: readonly Member[]
}

export interface FunctionType {
  readonly kind: 'function'
  /** The result's type. For an overloaded function, it is what the results of all overloads have in common. */
  readonly returns: Type
  readonly text: string
  /** Present only if `returns` is not enough, as when the overloads differ or a callback gives the result. */
  readonly overloads?: readonly Overload[]
}

/** One way to call a function. */
export interface Overload {
  /**
   * What each parameter takes: a result of `typeof` such as `string`, the word `array`, `=text` for the string literal
   * `'text'`, or `{a,b}` for an object that has those members. An entry is empty where the type is none of these.
   */
  readonly accepts: readonly string[]
  readonly required: number
  readonly hasRest: boolean
  readonly returns: Type
  /**
   * The callback that a mock runs, and the types of the arguments to call it with. It is the callback whose result the
   * method returns, as in `transaction<T>(run: (tx: Tx) => T): T`, or the first parameter of `then`.
   */
  readonly callback?: { readonly position: number; readonly parameters: readonly Type[] }
  /**
   * The position of the argument whose type is the method's own type parameter, where that type parameter is also the
   * result or what the result resolves to: 0 for `merge<T>(object: T): T`, and 1 for `get<T>(key, fallback: T): T`.
   */
  readonly returnsArgument?: number
  /** `X`, where the result is declared as `this is X`. */
  readonly narrowsThisTo?: Type
}

/** `T extends 'a' ? X : Y`, where `T` is still to be filled in and is compared with primitives or literals. */
export type Conditional = readonly [subject: Type, oneOf: Type, whenTrue: Type, whenFalse: Type]

export interface MarkerType {
  readonly kind: 'marker'
  readonly marker: MarkerName
  readonly args: readonly Type[]
}

/**
 * A named type. An alias of another named type or of a marker, such as `type Db = Pool`, never appears: it is replaced
 * by its target.
 */
export interface Declaration {
  /** The same in every file that names this declaration, and different for every other. */
  readonly id: string
  readonly name: string
  readonly kind: 'class' | 'abstract-class' | 'interface' | 'alias' | 'enum'
  /** `platform` is globals and `node:` modules. */
  readonly origin: 'project' | 'package' | 'platform'
  readonly typeParameters: readonly string[]
  /** What an alias stands for; for an enum, the union of its values. */
  readonly aliased?: Type
  /** The members, also for an alias of an object type. Absent where they cannot be read, or no mock needs them. */
  readonly shape?: Shape
  /** Whether a class has a class decorator of NestJS, Inversify or tsyringe. */
  readonly decorated?: boolean
  /** Whether it is declared in a file of the project that a tool has generated, such as Prisma's client. */
  readonly generated?: boolean
  /**
   * True for a class that is declared inside a function. Each call then makes another class, so `value` tells them
   * apart, and not `id`.
   */
  readonly local?: boolean
  /** Gives the class, if that needs no loading: the compiled file declares it or imports it as a value anyway. */
  readonly value?: () => unknown
  /**
   * Loads the class's file, and gives the class or a promise of it. Absent if there is a `value`, or if the class is
   * not exported.
   */
  readonly load?: () => unknown
  /** A package class's constructor parameters, where its types are readable. */
  readonly parameters?: readonly Parameter[]
  /** On `ReturnType<typeof f>` and on an alias of it, if `f` is one of the project's functions. See `factoryOf`. */
  readonly factory?: FactoryFunction
}

/**
 * The function behind a type such as `ReturnType<typeof makeDesk>`. injig calls it to make a real object of the type.
 */
export interface FactoryFunction {
  /** `makeDesk` or `Pen.open`. */
  readonly name: string
  readonly at: string
  /** Whether the type is what the function's result resolves to: `Awaited<ReturnType<typeof f>>`. */
  readonly awaited: boolean
  /** The named type that the function is declared to return, or to resolve to if `awaited`. */
  readonly returns?: Type
  /** The function's parameters. Absent if they cannot be read, or if the file never asks for a real result. */
  readonly parameters?: readonly Parameter[]
  /**
   * Gives the function, bound to its object, or a promise of it. If `parameters` is present and `load` is not, the
   * function is not exported.
   */
  readonly load?: () => unknown
  /**
   * For a factory that is declared inside a function, and so is new on each call: gives a value that tells those
   * factories apart.
   */
  readonly local?: () => unknown
}

/** Public instance members, inherited ones included, in terms of the declaration's own type parameters. */
export interface Shape {
  readonly members: readonly Member[]
  /** The return type, if the type is callable. */
  readonly call?: Type
  readonly overloads?: readonly Overload[]
  /** What `new` gives, if the type is a constructor's. */
  readonly construct?: Type
  /** The type of any other member, if the type is a dictionary. */
  readonly index?: Type
  /** There may be more members: an index signature or an unreadable base. */
  readonly open: boolean
}

export interface Member {
  /**
   * A well-known symbol is spelled `@@iterator`, `@@asyncDispose` and so on. Any other symbol is spelled by its
   * description: `@@(brand)` for `Symbol('brand')`.
   */
  readonly name: string
  /** A method's type is a `function`; a getter's is what it returns. */
  readonly type: Type
  readonly optional: boolean
}

export interface Parameter {
  /** Absent for a destructured parameter. */
  readonly name?: string
  /** Absent if there is no annotation. */
  readonly type?: Type
  /** Written `x?: T`. */
  readonly optional: boolean
  readonly hasDefault: boolean
  readonly rest: boolean
  readonly decorators: readonly DecoratorUse[]
  /** On a test's parameter: some classes that implement its type, like `BankGateway (src/bank-gateway.ts:3)`. */
  readonly implementations?: readonly string[]
  /** On a test's parameter: some functions that declare its type as their result. */
  readonly factories?: readonly { readonly name: string; readonly at: string }[]
  /**
   * On a constructor's parameter: the variable that stands for it in the class's `static inject` list, like
   * `TYPES.Limit`.
   */
  readonly listedAs?: string
  /** `src/lease.ts:12`, from the project's root. */
  readonly at: string
}

export interface DecoratorUse {
  /** The exported name, whatever it was imported as. */
  readonly name: string
  /** The package that it was imported from, if any. */
  readonly from?: string
  /** String literals by value, anything else as source text. */
  readonly args: readonly string[]
}

export interface ClassMetadata {
  /** The class's own declaration. Its `shape`, `value` and `load` may be absent. */
  readonly declaration: Declaration
  readonly at: string
  /**
   * The constructor's parameters, from its implementation if it has overloads. Absent if the constructor is inherited.
   */
  readonly parameters?: readonly Parameter[]
  readonly constructorAccess: 'public' | 'protected' | 'private'
  /** The `extends` clause with its type arguments; `unreadable` for a mixin call. */
  readonly base?: Type
  readonly interfaces: readonly Type[]
  readonly decorators: readonly DecoratorUse[]
  /** Own instance fields typed `Injected`, `Config` or `ConfigGroup`, or with a decorator. */
  readonly fields: readonly (Parameter & { readonly name: string })[]
}

export interface FunctionMetadata {
  readonly at: string
  /** Without a `this` parameter. */
  readonly parameters: readonly Parameter[]
  /** For a test or hook whose source the compile step found. */
  readonly facts?: BodyFacts | undefined
}

/** What the compile step appends to a call of one of injig's functions that takes a key. */
export interface CallMetadata {
  readonly at: string
  /** The first type argument, if one is written. */
  readonly typeArgument?: Type
  /** The declaration of the class that the first argument names, if it does. */
  readonly classArgument?: Declaration
  /** For a call of `inject` that is a variable's initial value. `asParameter` has the variable's type and place. */
  readonly variable?: InjectedVariable & { readonly asParameter: Parameter }
  /**
   * The facts of a test or hook whose function has no metadata of its own: one of the runner's own tests, or a test
   * that is given a list of keys.
   */
  readonly facts?: BodyFacts
}

/** Whether a declaration is a class, abstract or not. */
export function isClassKind(declaration: Declaration | undefined): boolean {
  return declaration?.kind === 'class' || declaration?.kind === 'abstract-class'
}
