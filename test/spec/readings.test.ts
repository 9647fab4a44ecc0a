// Tests with different parameters have different plans, but share one reading of their harness's modules.
import { bind, describe, expect, harness, when } from '#runner'
import { type Bell, bellOf, Door, Part, Whole } from './bells.js'

describe('a test with new parameters', () => {
  let sound = 'first'
  const ringing = (text: string) => when(() => sound === text, bind<Bell>().toValue(bellOf(text)))
  const { it } = harness({ modules: [ringing('first'), ringing('second')] })

  it('starts from the modules as they are', (whole: Whole) => {
    expect(whole.bell.ring()).toBe('first')
    sound = 'second'
  })

  it('sees a condition that has changed', (part: Part) => {
    expect(part.bell.ring()).toBe('second')
  })

  it('keeps the new reading', (door: Door, whole: Whole) => {
    expect([door.bell.ring(), door.bell === whole.bell]).toEqual(['second', true])
  })
})
