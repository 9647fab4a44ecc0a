import fc from 'fast-check'
import { bind, createInjector } from 'injig'
import { expect, it } from 'vitest'

const step = fc.record({
  ticks: fc.constantFrom(0, 0, 1, 3, 9),
  fails: fc.integer({ min: 0, max: 11 }).map(n => n === 0),
})
const part = fc.record({
  needs: fc.array(fc.nat(), { maxLength: 3 }),
  scope: fc.constantFrom('singleton', 'singleton', 'transient', 'eager'),
  make: step,
  start: step,
  stop: step,
})

async function wait(ticks) {
  for (let tick = 0; tick < ticks; tick++) await undefined
}

/** Each object logs its own life, and each step may be slow, fail, or both. */
function world(parts) {
  const log = { started: [], stopped: [], thrown: [] }
  const perform = ({ ticks, fails }, succeed) => {
    const finish = () => {
      if (!fails) return succeed()
      log.thrown.push({ failure: log.thrown.length })
      throw log.thrown.at(-1)
    }
    return ticks === 0 ? finish() : wait(ticks).then(finish)
  }
  const modules = parts.map(({ needs, scope, make, start, stop }, index) =>
    bind(String(index))
      .in(scope)
      .toFactory(index === 0 ? [] : needs.map(need => String(need % index)), (...needed) =>
        perform(make, () => ({
          needed,
          index,
          postConstruct() {
            return perform(start, () => void log.started.push(this))
          },
          preDestroy() {
            log.stopped.push(this)
            return perform(stop, () => {})
          },
        })),
      ),
  )
  return { log, modules }
}

it('stops all that started, once, dependents first, and loses no error, whatever fails and whenever', async () => {
  const seen = { interrupted: 0, failed: 0 }
  await fc.assert(
    fc.asyncProperty(
      fc.array(part, { minLength: 1, maxLength: 7 }),
      fc.array(fc.nat(), { maxLength: 4 }),
      fc.nat(40),
      async (parts, asked, patience) => {
        const { log, modules } = world(parts)
        const faults = []
        const hear = error => void faults.push(...error.faults)
        const injector = await createInjector(modules).catch(hear)
        if (injector) {
          const asking = asked.map(key => injector.get(String(key % parts.length)).catch(hear))
          await wait(patience)
          await injector.shutdown().catch(hear)
          expect(log.stopped).toHaveLength(log.started.length)
          await Promise.all(asking)
        }

        expect(new Set(log.stopped)).toEqual(new Set(log.started))
        expect(new Set(log.stopped).size).toBe(log.stopped.length)
        for (const object of log.started) {
          for (const need of object.needed) {
            expect(log.started.indexOf(need)).toBeLessThan(log.started.indexOf(object))
            expect(log.stopped.indexOf(need)).toBeGreaterThan(log.stopped.indexOf(object))
          }
        }
        const kept = log.started.filter(({ index }) => parts[index].scope !== 'transient').map(({ index }) => index)
        expect(kept).toEqual([...new Set(kept)])
        expect(faults.map(fault => fault.cause)).toEqual(expect.arrayContaining(log.thrown))
        seen.failed += Math.sign(log.thrown.length)
        seen.interrupted += Number(faults.some(fault => fault.code === 'stopped'))
      },
    ),
    { seed: 20261218, numRuns: 1500 },
  )
  expect(Math.min(seen.failed, seen.interrupted)).toBeGreaterThan(20)
})
