import { ConflictException, ForbiddenException } from '@nestjs/common'
import { harness, type Mocked, type Named } from 'injig/jest'
import type { Queue } from '../src/queue'
import type { Blocklist, SignupService } from '../src/signup.service'
import type { UsersRepository } from '../src/users.repository'

describe('SignupService', () => {
  const { it, beforeEach } = harness({ guards: 'strict' })

  // This runs before the service is built, so onModuleInit sees the stub. The type stands for the BLOCKLIST token.
  beforeEach((blocklist: Mocked<Blocklist>) => {
    blocklist.domains.mockResolvedValue(['spam.example'])
  })

  it('welcomes a new user', async (signup: SignupService, mail: Mocked<Named<'mail', Queue>>) => {
    await signup.signUp('ada@example.com')
    expect(mail.add.mock.calls).toEqual([['welcome', { email: 'ada@example.com' }]])
  })

  it('refuses a blocked domain', async (signup: SignupService) => {
    await expect(signup.signUp('bot@spam.example')).rejects.toThrow(ForbiddenException)
  })

  it('refuses a known address', async (signup: SignupService, users: Mocked<UsersRepository>) => {
    users.exists.mockResolvedValue(true)
    await expect(signup.signUp('ada@example.com')).rejects.toThrow(ConflictException)
  })

  // Asking for a decorated class makes it real.
  it('stores the user', async (signup: SignupService, users: UsersRepository) => {
    await signup.signUp('ada@example.com')
    expect(await users.exists('ada@example.com')).toBe(true)
  })
})
