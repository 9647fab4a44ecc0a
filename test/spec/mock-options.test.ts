import { describe, expect, harness, type Mocked, mock, plainIt } from '#runner'

type Deliver = (text: string) => boolean
interface LogLine {
  (text: string): void
  (fields: object, text: string): void
}
interface Log {
  info: LogLine
  error: LogLine
  flush?: Deliver
}
interface Retry {
  tries: number
}
interface Options {
  loud: boolean
  since: Date
  retry: Retry
}
interface ClientOptions {
  log: Log
  shouldRetry?: () => boolean
  onRetry?: Deliver
}
interface Hooks {
  onStart?(): void
}
interface Deps {
  options: ClientOptions
  retry: Retry
  now(): number
}
type Outer = { inner: { inner: { log: Log } }; part: Pick<Log, 'info'>; limits: { most: number } }

const { it } = harness()

describe('a mock of a type with no methods', () => {
  plainIt('adds nothing when it is spread, and equals no other', () => {
    const options = mock<Options>()
    expect({ loud: true, ...options }).toStrictEqual({ loud: true })
    expect(options).not.toEqual(mock<Options>())
    expect({}).not.toEqual(options)
  })

  it('adds nothing when it is injected either', (options: Mocked<Partial<Options>>) => {
    expect({ loud: true, ...options }).toStrictEqual({ loud: true })
  })

  it('lacks its optional callbacks, so that their defaults apply', (options: Mocked<ClientOptions>) => {
    const { shouldRetry = () => true, onRetry } = options
    expect([shouldRetry(), onRetry]).toEqual([true, undefined])
  })

  it('has them where they are all that a test can have asked for', (hooks: Mocked<Hooks>) => {
    expect(hooks.onStart).not.toHaveBeenCalled()
    expect(mock<Hooks>().onStart).not.toHaveBeenCalled()
  })

  it('passes its collaborators on when it is spread, at any depth', (deps: Mocked<Deps>) => {
    const { options, retry, now } = { ...deps }
    expect([retry.tries, now()]).toEqual([0, 0])
    expect(Object.keys(options)).toEqual(['log'])
  })

  it('passes on those whose types are written in place, but no such data', (outer: Mocked<Outer>) => {
    expect(Object.keys(outer)).toEqual(['inner', 'part'])
    expect({ ...outer.inner }.inner.log.info).not.toHaveBeenCalled()
  })
})

describe('a member whose type names a function type', () => {
  plainIt('is a method of its own', () => {
    const log = mock<Log>()
    log.info('hi')
    expect(log.error).not.toHaveBeenCalled()
    expect(log.flush?.('now')).toBe(false)
  })

  plainIt('makes a result worth mocking', () => {
    expect(mock<() => Log>()().info).not.toHaveBeenCalled()
  })
})
