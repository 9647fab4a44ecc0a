import { once } from 'node:events'
import type { WriteStream } from 'node:fs'
import type { ClientRequest, ServerResponse } from 'node:http'
import type { Socket } from 'node:net'
import { Readable, type Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { describe, expect, harness, plainIt as it, type Mocked, mock, runner } from '#runner'

const chunks = () => Readable.from(['a', 'b', 'c'])
const written = stream => stream.write.mock.calls.map(([chunk]) => chunk)

describe.each([
  ['Writable', () => mock<Writable>()],
  ['WriteStream', () => mock<WriteStream>()],
  ['ServerResponse', () => mock<ServerResponse>()],
  ['ClientRequest', () => mock<ClientRequest>()],
  ['Socket', () => mock<Socket>()],
  ['WritableStream', () => mock<NodeJS.WritableStream>()],
])('a mock of %s', (_, make) => {
  it('takes every chunk that is piped into it, and finishes', async () => {
    const stream = make()
    await once(chunks().pipe(stream), 'finish')
    expect(written(stream)).toEqual(['a', 'b', 'c'])
  })

  it("passes on the source's error", async () => {
    const failing = async function* () {
      yield 'a'
      throw new Error('torn')
    }
    await expect(pipeline(Readable.from(failing()), make())).rejects.toThrow('torn')
  })

  it('ends a pipeline from a stream or a generator', async () => {
    const [first, second] = [make(), make()]
    await pipeline(chunks(), first)
    await pipeline(async function* () {
      yield* chunks()
    }, second)
    expect([...written(first), ...written(second)].join('')).toBe('abcabc')
    expect(first.end).toHaveBeenCalledTimes(1)
  })
})

describe('a mock of a writable stream', () => {
  it('calls back later, and then tells each remaining listener once', async () => {
    const [stream, removed, heard] = [mock<Writable>(), runner.fn(), [] as string[]]
    stream.on('finish', removed).off('finish', removed).on('error', removed)
    stream.write('a', () => heard.push('written'))
    stream.end(() => heard.push('ended'))
    stream.end()
    stream.on('finish', () => heard.push('finish'))
    expect(heard).toEqual([])
    await once(stream, 'close')
    expect(heard).toEqual(['written', 'ended', 'finish'])
    expect([stream.writable, stream.writableEnded, stream.writableFinished]).toEqual([false, true, true])
    expect(removed).not.toHaveBeenCalled()
  })

  harness({ strictMocks: true }).it('needs a stub under strictMocks', (stream: Mocked<Writable>) => {
    expect(() => stream.write('a')).toThrow("[unstubbed]: Writable.write('a') was called")
  })
})

it('makes up false for the write of a type that is no stream', () => {
  expect(mock<{ write(text: string): boolean; end(): void }>().write('a')).toBe(false)
})
