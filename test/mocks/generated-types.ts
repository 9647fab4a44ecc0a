/**
 * Random declarations, each written twice: as `declared`, and as `promised`, where the exceptions that the manual lists
 * are allowed. Among the types that are generated there is one: a result that is plain data may be `undefined`.
 */
import fc from 'fast-check'

interface Written {
  declared: string
  promised: string
  /** What is promised where the type is a function's result. */
  asResult: string
}

export const MEMBER_NAMES = ['a', 'b', 'c', 'd']

export const SHARED = `
export enum Level { Low = 1, High = 2 }
export enum Mode { Read = 'enum:Read', Write = 'enum:Write' }
export type Id = string
export type Maybe<T> = T | null
export type Either<A, B> = { a: 'left'; b: A; c(): void } | { a: 'right'; d: B; c(): void }
export interface Box<T> { a: T; b(): void }
export interface Chain { a(): this; b: Chain; c(): Promise<Chain>; d: number }
export declare class Meter { a: number; b(): Promise<string[]>; get c(): boolean }
`

const same = (text: string): Written => ({ declared: text, promised: text, asResult: text })

/** `passesOn` says that the parts of a result are results too, as a promise's value is. */
const compose = (write: (...parts: string[]) => string, parts: Written[], passesOn = false): Written => ({
  declared: write(...parts.map(part => part.declared)),
  promised: write(...parts.map(part => part.promised)),
  asResult: write(...parts.map(part => (passesOn ? part.asResult : part.promised))),
})

const returning = (result: Written) => ({ ...result, promised: result.asResult })
const plainData = (type: Written) => ({ ...type, asResult: `(${type.promised} | undefined)` })

const leaf = fc
  .constantFrom(
    ...['string', 'number', 'boolean', 'bigint', 'symbol', 'null', 'undefined', 'void', 'unknown', 'any'],
    ...["'on'", '7', '-1', 'true', '`id-${number}`', '`${string}@${string}`', 'Uppercase<string>'],
    ...['Level', 'Mode', 'Mode.Write', 'Id', 'keyof Meter', "Meter['a']", 'Date', 'Readonly<Date>', 'RegExp'],
    ...[
      'Uint8Array',
      'Required<Partial<Meter>>',
      'Chain',
      'Meter',
      "Pick<Meter, 'b'>",
      "Omit<Chain, 'a'>",
      "ReturnType<Meter['b']>",
    ],
  )
  .map(same)

const { members } = fc.letrec<{ type: Written; members: Written & { hasMethod: boolean } }>(tie => {
  const [one, two] = [fc.tuple(tie('type')), fc.tuple(tie('type'), tie('type'))]
  const around = (write, passesOn = false, parts: fc.Arbitrary<Written[]> = one) =>
    parts.map(each => compose(write, each, passesOn))
  const member = fc.record({
    form: fc.constantFrom(': ', ': ', '?: ', '(): ', '(): ', '?(): ', ': () => '),
    type: tie('type'),
  })
  return {
    members: fc.array(member, { minLength: 1, maxLength: MEMBER_NAMES.length }).map(list => ({
      ...compose(
        (...types) => `{ ${types.map((type, index) => MEMBER_NAMES[index] + list[index].form + type).join('; ')} }`,
        list.map(({ form, type }) => (form.includes('(') ? returning(type) : type)),
      ),
      hasMethod: list.some(({ form }) => form.includes('(')),
    })),
    type: fc.oneof(
      { maxDepth: 3, depthSize: 'large' },
      { arbitrary: leaf, weight: 8 },
      around(a => `Array<${a}>`),
      around(a => `ReadonlySet<${a}>`),
      around(a => `Map<string, ${a}>`),
      around(a => `Record<string, ${a}>`),
      around(a => `Iterable<${a}>`),
      around(a => `Box<${a}>`),
      around(a => `Maybe<${a}>`, true),
      around(a => `Promise<${a}>`, true),
      around(a => `PromiseLike<${a}>`, true),
      around((a, b) => `(Box<${a}> & { c: ${b} })`, false, two),
      around(a => `(1 extends number ? ${a} : never)`, true),
      around((a, b) => `Either<${a}, ${b}>`, false, two),
      around((a, b) => `[${a}, (${b})?]`, true, two),
      around((a, b) => `[${a}, ...Array<${b}>]`, true, two),
      around((a, b) => `[...Array<${a}>, ${b}]`, true, two),
      { arbitrary: around((a, b) => `(${a} | ${b})`, true, two), weight: 3 },
      around(a => `Record<'a' | 'b', ${a}>`).map(plainData),
      one.map(([result]) => compose(a => `(() => ${a})`, [returning(result)])),
      { arbitrary: tie('members').map(each => (each.hasMethod ? each : plainData(each))), weight: 3 },
    ),
  }
})

const FORMS = [
  (name, body) => `export interface ${name} ${body}`,
  (name, body) => `export type ${name} = ${body}`,
  (name, body) => `export declare class ${name} ${body}`,
  (name, body) => `interface Base${name} ${body}; export interface ${name} extends Base${name} {}`,
  (name, body) => `export type ${name} = Readonly<${body}>`,
]

export const declarations = fc
  .tuple(fc.constantFrom(...FORMS), members)
  .map(([form, { declared, promised }]) => name => ({
    name,
    declared: form(name, declared),
    promised: form(name, promised),
  }))
