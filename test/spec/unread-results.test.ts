import type { createHash } from 'node:crypto'
import type { createServer } from 'node:http'
import { describe, expect, harness, type Mocked, mock } from '#runner'

const { it } = harness({ guards: 'strict' })

describe('the result of a function whose declaration is not read', () => {
  class Site {
    constructor(readonly server: ReturnType<typeof createServer>) {}
  }

  it('is mocked as a dependency', (site: Site, server: Mocked<ReturnType<typeof createServer>>) => {
    site.server.listen(80)
    expect(server.listen).toHaveBeenCalledWith(80)
  })
  it('is a key of its own', (timer: Mocked<ReturnType<typeof setInterval>>, site: Site) => {
    timer.unref()
    expect(site.server.unref).not.toHaveBeenCalled()
  })
  it('is mocked as a member', () => {
    const { hash } = mock<{ hash: ReturnType<typeof createHash> }>()
    hash.update('a')
    expect(hash.update).toHaveBeenCalledWith('a')
  })
})
