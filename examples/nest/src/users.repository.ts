import { Injectable } from '@nestjs/common'

@Injectable()
export class UsersRepository {
  private readonly emails = new Set<string>()

  async exists(email: string): Promise<boolean> {
    return this.emails.has(email)
  }

  async insert(email: string): Promise<void> {
    this.emails.add(email)
  }
}
