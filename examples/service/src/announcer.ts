import type { LifecycleListener } from 'injig'
import type { Server } from './server.js'

export interface ServiceRegistry {
  announce(url: string): Promise<void>
  withdraw(url: string): Promise<void>
}

export class Announcer implements LifecycleListener {
  constructor(
    private readonly registry: ServiceRegistry,
    private readonly server: Server,
  ) {}

  onStarted(): Promise<void> {
    return this.registry.announce(this.server.url)
  }

  onStopped(): Promise<void> {
    return this.registry.withdraw(this.server.url)
  }
}
