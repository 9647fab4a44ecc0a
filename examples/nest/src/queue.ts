import { Inject } from '@nestjs/common'

export interface Queue {
  add(job: string, data: object): Promise<void>
}

export const InjectQueue = (name: string) => Inject(`queue:${name}`)
