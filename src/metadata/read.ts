/** Reads what the compile step attached to classes, callbacks and calls. */
import { nodesOf } from './chunks.js'
import { CompiledFile } from './compiled-file.js'
import { Decoder } from './decode.js'
import type { AnyClass, CallMetadata, ClassMetadata, FunctionMetadata, Parameter } from './model.js'
import { remembered } from './remembered.js'
import {
  CALL_TAG,
  type Carrier,
  CLASS_KEY,
  FUNCTION_KEY,
  type TableSource,
  type WireNode,
  type WireSite,
  type WireTable,
} from './wire.js'

const CLASS = Symbol.for(CLASS_KEY)
const FUNCTION = Symbol.for(FUNCTION_KEY)

const files = new WeakMap<TableSource, { readonly decoder: Decoder; readonly sites: unknown[] }>()
const classes = new WeakMap<AnyClass, ClassMetadata>()
const functions = new WeakMap<Carrier, FunctionMetadata>()

/** A class's own metadata, never its parent's. */
export function classMetadata(value: AnyClass): ClassMetadata | undefined {
  const known = classes.get(value)
  if (known || !Object.hasOwn(value, CLASS)) return known
  // A runner's automock replaces the static method with a spy, which returns no carrier.
  const carrier: unknown = Reflect.get(value, CLASS)?.()
  if (!Array.isArray(carrier)) return undefined
  const metadata = readSite(carrier as unknown as Carrier, decodeClass)
  classes.set(value, metadata)
  return metadata
}

export function functionMetadata(fn: object): FunctionMetadata | undefined {
  if (!Object.hasOwn(fn, FUNCTION)) return undefined
  const carrier: Carrier = Reflect.get(fn, FUNCTION)
  const read = () => readSite(carrier, decodeFunction)
  return carrier[2] ? remembered(functions, carrier, read) : read()
}

/** Removes the argument that the compile step appended, if there is one, and reads it. */
export function takeCallMetadata(args: unknown[]): CallMetadata | undefined {
  const last = args.at(-1)
  if (!Array.isArray(last) || last[0] !== CALL_TAG) return undefined
  args.pop()
  return readSite([last[1], last[2], last[3]], decodeCall)
}

function readSite<T>([source, index, captured]: Carrier, decode: (site: WireSite, decoder: Decoder) => T): T {
  const file = remembered(files, source, () => {
    const [json, thunks, links] = source()
    const table: WireTable = JSON.parse(json)
    const nodes = nodesOf(at => table.nodes[at] as WireNode, links)
    return { decoder: new Decoder(nodes, new CompiledFile(table, thunks)), sites: [] }
  })
  const compiled = file.decoder.file
  const site = compiled.table.sites[index] as WireSite
  if (site.captured && captured)
    return decode(site, file.decoder.capturing(compiled.capturing(site.captured, captured)))
  file.sites[index] ??= decode(site, file.decoder)
  return file.sites[index] as T
}

function decodeClass(site: WireSite, decoder: Decoder): ClassMetadata {
  return {
    declaration: decoder.declaration(site.declaration as number),
    at: site.at,
    parameters: site.parameters && decoder.parameters(site.parameters),
    constructorAccess: site.constructorAccess ?? 'public',
    base: decoder.optionalType(site.base),
    interfaces: decoder.types(site.interfaces ?? []),
    decorators: site.decorators ?? [],
    fields: decoder.parameters(site.fields ?? []) as ClassMetadata['fields'],
  }
}

function decodeFunction(site: WireSite, decoder: Decoder): FunctionMetadata {
  return { at: site.at, parameters: decoder.parameters(site.parameters ?? []), facts: site.facts }
}

function decodeCall(site: WireSite, decoder: Decoder): CallMetadata {
  return {
    at: site.at,
    typeArgument: decoder.optionalType(site.typeArgument),
    classArgument: site.declaration === undefined ? undefined : decoder.declaration(site.declaration),
    variable: site.variable && {
      ...site.variable,
      asParameter: decoder.parameters(site.parameters ?? [])[0] as Parameter,
    },
    facts: site.facts,
  }
}
