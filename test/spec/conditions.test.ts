import {
  bind,
  bindConfig,
  createInjector,
  describe,
  expect,
  harness,
  plainIt as it,
  optional,
  override,
  privateModule,
  when,
} from '#runner'
import { codesOf } from './faults.js'

const value = (name, given = name) => bind(name).toValue(given)
const read = async (modules, name, options?) => (await createInjector(modules, options)).get(optional(name))

describe('when', () => {
  const local = when(env => env.profiles.has('local'), value('a'))

  it('goes by profile', async () => {
    expect([await read(local, 'a', { profiles: ['local'] }), await read(local, 'a')]).toEqual(['a', undefined])
  })

  harness({ modules: local, profiles: ['local'] }).it('goes by profile under the harness', ['a'], a => {
    expect(a).toBe('a')
  })

  it('goes by a property as the last layer sets it, conditional ones included', async () => {
    const base = [when(env => env.config('mode') === 'on', value('a')), bindConfig({ mode: 'off' })]
    expect(await read(base, 'a')).toBe(undefined)
    expect(await read(override(base).with(when(() => true, bindConfig({ mode: '${other}', other: 'on' }))), 'a')).toBe(
      'a',
    )
  })

  it('sees what a later condition binds', async () => {
    expect(await read([when(env => env.isBound('a'), value('b')), local], 'b', { profiles: ['local'] })).toBe('b')
  })

  it('lets the first of two fallbacks win, and others see it', async () => {
    const fallback = given => when(env => !env.isBound('a'), value('a', given))
    const modules = [fallback('first'), fallback('second'), when(env => env.isBound('a'), value('b'))]
    expect([await read(modules, 'a'), await read(modules, 'b'), await read([modules, value('a')], 'a')]).toEqual([
      'first',
      'b',
      'a',
    ])
  })

  it('sees the private module that it is in, and no other', async () => {
    const asking = name => when(env => env.isBound('hidden'), value(name))
    const modules = [asking('outside'), privateModule([value('hidden'), asking('inside')], { expose: ['inside'] })]
    expect([await read(modules, 'inside'), await read(modules, 'outside')]).toEqual(['inside', undefined])
  })

  it('is never answered from a stale plan', async () => {
    let isOn = false
    const module = when(() => isOn, value('a'))
    expect(await read(module, 'a')).toBe(undefined)
    isOn = true
    expect(await read(module, 'a')).toBe('a')
  })

  it('refuses a condition that throws or is async', async () => {
    const failing = [when(() => JSON.parse('{'), []), when(async () => false, [])]
    expect(await codesOf(createInjector(failing))).toEqual(['condition-failed', 'condition-failed'])
  })
})
