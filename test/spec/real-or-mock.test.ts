import { EventEmitter } from 'node:events'
import {
  afterAll,
  bind,
  bindMock,
  bindSpy,
  createInjector,
  describe,
  expect,
  harness,
  key,
  type Mocked,
  mocked,
  type Named,
  plainIt,
  runner,
  type Spied,
  spied,
  token,
} from '#runner'
import { codesOf } from './faults.js'

interface Disk {
  read(): string
}
abstract class Cache {
  abstract get(): string
}
type Format = (n: number) => string
type Port = number
class RealDisk implements Disk {
  #text = 'real'
  read() {
    return this.#text
  }
  readTwice() {
    return this.read() + this.read()
  }
}
class Reader {
  constructor(readonly disk: Disk) {}
}
const isMock = method => runner.isMockFunction(method)

describe('what nothing binds', () => {
  const { it, start } = harness()
  const Raw = token('raw')
  class Subject {
    constructor(
      readonly disk: Disk,
      readonly cache: Cache,
      readonly format: Format,
      readonly one: () => number,
      readonly two: () => number,
      readonly emitter: EventEmitter,
      readonly plain: RealDisk,
      readonly disks: Disk[],
      readonly spare?: Named<'spare', Disk>,
    ) {}
  }

  it('is a mock, unless it is a plain class of the project, a list or optional', (subject: Subject) => {
    const { disk, cache, format, one, two, emitter, plain } = subject
    expect([disk.read, cache.get, format, one, emitter.emit, plain.read].map(isMock)).toEqual([
      true,
      true,
      true,
      true,
      true,
      false,
    ])
    expect([subject.disks, subject.spare, one === two]).toEqual([[], undefined, false])
  })

  it('is a mock for a token', [Raw, mocked(Raw)], (raw, mock) => {
    expect(raw).toBe(mock)
  })

  it("is real for a package's class that the test asks for", (subject: Subject, emitter: EventEmitter) => {
    expect([isMock(emitter.emit), subject.emitter === emitter]).toEqual([false, true])
  })

  class Defaults {
    constructor(
      readonly n = 1,
      readonly format: Format = () => 'default',
      readonly limits: { max: number } = { max: 2 },
      readonly disk: Disk = new RealDisk(),
      readonly deps: { disk: Disk } = { disk: new RealDisk() },
    ) {}
  }

  it('is the default, unless that could reach the real disk', (given: Defaults) => {
    expect([given.n, given.format(1), given.limits.max, isMock(given.disk.read), isMock(given.deps.disk.read)]).toEqual(
      [1, 'default', 2, true, true],
    )
  })

  plainIt('is never a dummy for a primitive', async () => {
    const injector = await start()
    expect(
      await codesOf(injector.invoke((_: Port, __: 'a' | 'b', ___: Named<'x', string>, ____: unknown) => {})),
    ).toEqual(Array(4).fill('missing-binding'))
  })

  harness({ autoMock: 'all' }).it("is a mock for a plain class under 'all'", (subject: Subject) => {
    expect([isMock(subject.plain.read), subject.plain instanceof RealDisk]).toEqual([true, true])
  })

  plainIt("is refused as real once 'all' has mocked it", async () => {
    const injector = await harness({ autoMock: 'all' }).start()
    await injector.get(Subject)
    expect(await codesOf(injector.get(RealDisk))).toEqual(['planned-otherwise'])
  })

  plainIt("is never a mock under 'none', unless asked", async () => {
    const injector = await harness({ autoMock: 'none' }).start()
    expect(await codesOf(injector.get(Reader))).toEqual(['missing-binding'])
    expect(await injector.invoke((reader: Reader, disk: Mocked<Disk>) => reader.disk === disk)).toBe(true)
  })
})

describe('Mocked', () => {
  class Both {
    constructor(
      readonly disk: Disk,
      readonly backup: Named<'backup', Disk>,
      readonly maybe?: Cache,
    ) {}
  }
  const { it } = harness({ modules: [bind<Disk>().for(Both).to(RealDisk), bind<Disk>().named('backup').to(RealDisk)] })

  it('wins over bindings and optionality, and leaves named ones alone', (both: Both, disk: Mocked<Disk>, cache: Mocked<Cache>) => {
    expect([both.disk === disk, both.maybe === cache, both.backup.read()]).toEqual([true, true, 'real'])
  })

  it.with(bindMock<Named<'backup', Disk>>({ read: () => 'stubbed' }))(
    'is the bindMock one if there is one',
    (both: Both, backup: Mocked<Named<'backup', Disk>>) => {
      expect(both.backup.read()).toBe('stubbed')
      expect(backup.read).toHaveBeenCalledTimes(1)
    },
  )

  plainIt('needs a harness, though bindMock and bindSpy do not', async () => {
    const injector = await createInjector([bindMock<Disk>({ read: () => 'x' }), bindSpy(RealDisk)])
    const real = await injector.get(RealDisk)
    expect([(await injector.get(Reader)).disk.read(), isMock(real.read)]).toEqual(['x', true])
    expect(await codesOf(injector.get(mocked(RealDisk)))).toEqual(['needs-harness'])
    await injector.shutdown()
    expect(isMock(real.read)).toBe(false)
  })
})

describe('Spied', () => {
  const real = new RealDisk()
  const { it, start } = harness({ modules: bind<Disk>().toValue(real) })

  it('records calls to itself, and can be stubbed', (disk: Spied<RealDisk>) => {
    disk.read.mockReturnValueOnce('fake')
    expect(disk.readTwice()).toBe('fakereal')
    expect(disk.read).toHaveBeenCalledTimes(2)
  })

  it.each([1, 2])('is fresh for each test (%i)', [Reader, spied(key<Disk>())], (_, reader, disk) => {
    expect(reader.disk.read()).toBe('real')
    expect(disk.read).toHaveBeenCalledTimes(1)
  })

  plainIt('needs something real', async () => {
    expect(await codesOf((await start()).invoke((_: Spied<Cache>) => {}))).toEqual(['nothing-to-spy'])
    expect(await codesOf((await start(bindMock(RealDisk))).get(spied(RealDisk)))).toEqual(['nothing-to-spy'])
  })

  afterAll(() => {
    expect(Reflect.ownKeys(real)).toEqual([])
  })
})
