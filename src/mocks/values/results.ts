/** What one mocked function gives while it is not stubbed. */

import { classAtHand } from '../../inject/keys/anatomy.js'
import { keyId } from '../../inject/keys/key-id.js'
import type { Overload, Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { PROMISE_METHODS } from '../../metadata/shapes.js'
import { insidesOf, isClass } from '../identity.js'
import { layoutOf, nameOf } from '../layout/layout.js'
import { awaitedOf, isVague, knownShape, UNKNOWN } from '../layout/type-facts.js'
import { chainedPromise, chainOf, refuseTransform } from '../protocols/chained-promise.js'
import type { MockContext, MockOwner, MockSpec } from '../proxy/mock-spec.js'
import type { AnyFunction } from '../spies/doubles.js'
import { FALSE, type Maker, type Recipe, recipeFor, TRUE, UNDEFINED, type Use } from './made-up.js'
import { overloadsFor } from './overloads.js'
import { fitOf, hasOpenArgument, namedMockOf, returnsOwnType } from './stand-ins.js'
import { isOfType } from './type-guards.js'

const recipes = { result: new WeakMap<Type, Recipe>(), member: new WeakMap<Type, Recipe>() }
const SOME_PROMISE: Type = { kind: 'promise', of: UNKNOWN }
/** Running a callback makes nothing up, so the report leaves such a call out. */
const RUNS_CALLBACK: Recipe = { ...UNDEFINED, kind: 'void' }

function recipeOf(type: Type, use: Use = 'result'): Recipe {
  return remembered(recipes[use], type, () => recipeFor(type, use))
}

const isPromised = (recipe: Recipe) => recipe.text.startsWith('Promise<')
/** A plain promise will do for a query too, as `adapt` gives it the query's methods. */
const isAwaitable = (type: Type) => isPromised(recipeOf(type)) || awaitedOf(knownShape(type)) !== undefined

export class Results {
  /** The mocks that this function has returned, by their type's name or by the class that chose their type argument. */
  #mocks: Map<unknown, object> | undefined

  /** `owner` is the mock that has the method. For a function that is no method, it is that function's own mock. */
  constructor(
    private readonly context: MockContext,
    private readonly spec: MockSpec,
    private readonly owner: MockOwner,
  ) {}

  makeUp(self: unknown, args: unknown[], isNew: boolean): unknown {
    const { call = UNKNOWN, construct, overloads } = this.spec.layout.shape
    if (isNew) return this.make(recipeOf(construct ?? call, 'member'), args)
    const meant = overloads ? overloadsFor(overloads, args) : []
    // TypeScript, too, takes the first overload that fits.
    const [first] = meant
    const chain = chainOf(self)
    const isInChain = chain?.query === this.owner
    if (isInChain) refuseTransform(chain, this.spec.key ?? '', args, first?.returns ?? call)
    if (first?.callback) return this.#runCallback(first, args)
    const result = this.make(first ? (this.#recipeOfCall(first, args) ?? commonRecipe(meant)) : recipeOf(call), args)
    return isInChain && (result === this.owner.proxy || this.#isOutcome(call)) ? self : result
  }

  /** For the results that the declared type does not decide alone: a type guard's answer, and an argument. */
  #recipeOfCall({ narrowsThisTo, returnsArgument, returns }: Overload, args: readonly unknown[]): Recipe | undefined {
    if (narrowsThisTo) return isOfType(this.owner.layout, narrowsThisTo) ? TRUE : FALSE
    const argument = returnsArgument === undefined ? undefined : args[returnsArgument]
    if (argument === undefined) return undefined
    return isAwaitable(returns)
      ? { text: 'Promise<its argument>', kind: 'value', make: () => Promise.resolve(argument) }
      : { text: 'its argument', kind: 'value', make: () => argument }
  }

  madeMocks(): Iterable<object> {
    return this.#mocks?.values() ?? []
  }

  /** Lets the code go on with a query's methods where the test stubbed only what the query resolves to. */
  adapt(stubbed: object, args: unknown[]): unknown {
    const { call = UNKNOWN, overloads } = this.spec.layout.shape
    const meant = overloads ? overloadsFor(overloads, args) : []
    const recipe = meant.length > 0 ? commonRecipe(meant) : recipeOf(call)
    const layout = recipe.kind === 'mock' ? (recipe.type ? layoutOf(recipe.type) : this.owner.layout) : undefined
    if (!layout || chainOf(stubbed) || !awaitedOf(layout.shape)) return stubbed
    if (insidesOf(stubbed)) return this.#handOut(stubbed)
    const query = ownerOf(recipe.make(this.#maker(args)) as object)
    return chainedPromise(stubbed as Promise<unknown>, { query, stubbed: this.spec.name })
  }

  /** Whether a method of a query gives what awaiting the query would give, as `exec()` does. */
  #isOutcome(result: Type): boolean {
    const awaited = awaitedOf(this.owner.layout.shape)
    return result.kind === 'promise' && !!awaited && keyId(result.of) === keyId(awaited)
  }

  make(recipe: Recipe, args: unknown[]): unknown {
    this.context.unstubbed.note(this.spec.name, args, recipe)
    const result = recipe.make(this.#maker(args))
    return recipe.kind === 'mock' ? this.#handOut(result as object) : result
  }

  #runCallback({ accepts, hasRest, returns, callback }: Overload, args: unknown[]): unknown {
    this.context.unstubbed.note(this.spec.name, args, RUNS_CALLBACK)
    const { position = 0, parameters = [] } = callback ?? {}
    const maker = this.#maker([], true)
    const given = parameters.map(type => recipeOf(type, 'member').make(maker))
    const run = () =>
      Reflect.apply(args[position] as AnyFunction, undefined, [
        ...given,
        ...(hasRest ? args.slice(accepts.length) : []),
      ])
    return isAwaitable(returns) ? new Promise(resolve => resolve(run())) : run()
  }

  #maker(args: readonly unknown[], isForCallback = false): Maker {
    return {
      self: this.owner.proxy,
      isSelf: type => fitOf(this.owner.layout, type) === 'same',
      mockOf: type => this.#mockOf(type, args, isForCallback),
    }
  }

  #mockOf(type: Type, args: readonly unknown[], isForCallback: boolean): object {
    const { context, owner } = this
    const { name, key, isAutomatic } = this.spec
    const fit = fitOf(owner.layout, type)
    if (fit === 'same') return owner.proxy
    const chosen = hasOpenArgument(type) ? args.find(each => typeof each === 'function' && isClass(each)) : undefined
    const named = namedMockOf(context.namedMocks, type, chosen as object | undefined)
    if (named) return named
    const instanceOf = classAtHand(type)
    const layout = layoutOf(type, instanceOf)
    // A method that is inherited from `Log` and returns `Log` also returns its own type, so it returns the mock.
    if (fit === 'part' && (isForCallback || (key !== undefined && returnsOwnType(layout, key)))) return owner.proxy

    this.#mocks ??= new Map()
    const isPromise = !layout.isClass && PROMISE_METHODS.every(each => layout.members.has(each))
    return remembered(this.#mocks, chosen ?? nameOf(type), () =>
      context.mock({ layout, name: `${name}()`, instanceOf: isPromise ? Promise : instanceOf, isAutomatic }),
    )
  }

  /**
   * Marks a thenable mock as a call's result. From then on, awaiting it gives its made-up value and not the mock
   * itself.
   */
  #handOut(mock: object): object {
    const handed = insidesOf(mock) && ownerOf(mock)
    const awaited = handed && !handed.resolve && handed.layout.members.has('then') && awaitedOf(handed.layout.shape)
    if (handed && awaited) {
      const results = new Results(this.context, { layout: handed.layout, name: `await ${this.spec.name}` }, handed)
      handed.resolve = () => results.make(recipeOf(awaited), [])
    }
    return mock
  }
}

function ownerOf(mock: object): MockOwner {
  return insidesOf(mock) as unknown as MockOwner
}

/** A recipe that is right for every overload that the call may mean, or `undefined` if they disagree. */
function commonRecipe(overloads: readonly Overload[]): Recipe {
  const known = overloads.filter(each => !isVague(each.returns))
  const [first = UNDEFINED, ...others] = known.map(each => recipeOf(each.returns))
  if (others.every(each => each.text === first.text)) return first
  return [first, ...others].every(isPromised) ? recipeOf(SOME_PROMISE) : UNDEFINED
}
