/** One service, and a consumer for each way to receive it. */
export interface Bell {
  ring(): string
  mute(): void
}
export type Ring = Pick<Bell, 'ring'>
export interface Deps {
  bell: Bell
}

export const bellOf = (sound: string): Bell => ({ ring: () => sound, mute() {} })

export class Gong implements Bell {
  ring() {
    return 'gong'
  }
  mute() {}
}
export class Whole {
  constructor(readonly bell: Bell) {}
}
export class Part {
  constructor(readonly bell: Pick<Bell, 'ring'>) {}
}
export class Alias {
  constructor(readonly bell: Ring) {}
}
export class Door {
  static inject = ['door'] as const
  constructor(readonly bell: Bell) {}
}
export class Bag {
  constructor(readonly deps: Deps) {}
  get bell() {
    return this.deps.bell
  }
}
export class InlineBag {
  constructor(readonly deps: { bell: Bell }) {}
  get bell() {
    return this.deps.bell
  }
}
