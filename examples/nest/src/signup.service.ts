import { ConflictException, ForbiddenException, Inject, Injectable, type OnModuleInit } from '@nestjs/common'
import { InjectQueue, type Queue } from './queue'
import { UsersRepository } from './users.repository'

export const BLOCKLIST = Symbol('BLOCKLIST')

export interface Blocklist {
  domains(): Promise<string[]>
}

@Injectable()
export class SignupService implements OnModuleInit {
  private blocked: string[] = []

  constructor(
    private readonly users: UsersRepository,
    @Inject(BLOCKLIST) private readonly blocklist: Blocklist,
    @InjectQueue('mail') private readonly mail: Queue,
    @InjectQueue('audit') private readonly audit: Queue,
  ) {}

  async onModuleInit(): Promise<void> {
    this.blocked = await this.blocklist.domains()
  }

  async signUp(email: string): Promise<void> {
    if (this.blocked.some(domain => email.endsWith(`@${domain}`))) throw new ForbiddenException()
    if (await this.users.exists(email)) throw new ConflictException()
    await this.users.insert(email)
    await this.mail.add('welcome', { email })
    await this.audit.add('signup', { email })
  }
}
