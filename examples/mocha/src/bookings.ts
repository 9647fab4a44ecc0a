export interface Rooms {
  isFree(room: string, night: string): Promise<boolean>
  hold(room: string, night: string): Promise<void>
  release(room: string, night: string): Promise<void>
}

export interface Payments {
  charge(guest: string, cents: number): Promise<string>
}

export class Tariff {
  centsFor(night: string): number {
    const isWeekend = [5, 6].includes(new Date(night).getUTCDay())
    return isWeekend ? 12_000 : 9_000
  }
}

export class Bookings {
  constructor(
    private rooms: Rooms,
    private tariff: Tariff,
    private payments: Payments,
  ) {}

  /** Gives the receipt, or undefined if the room is taken or the payment fails. */
  async book(guest: string, room: string, night: string): Promise<string | undefined> {
    if (!(await this.rooms.isFree(room, night))) return undefined
    await this.rooms.hold(room, night)
    try {
      return await this.payments.charge(guest, this.tariff.centsFor(night))
    } catch {
      await this.rooms.release(room, night)
      return undefined
    }
  }
}
