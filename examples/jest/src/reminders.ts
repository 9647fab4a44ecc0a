export interface Loan {
  member: string
  title: string
  due: Date
}

export interface Loans {
  open(): Promise<Loan[]>
}

export interface Mailer {
  send(to: string, text: string): Promise<void>
}

export interface Clock {
  now(): Date
}

const DAY = 24 * 60 * 60 * 1000

export class Fines {
  constructor(
    private clock: Clock,
    private centsPerDay: number,
  ) {}

  on(loan: Loan): number {
    const daysLate = Math.floor((this.clock.now().getTime() - loan.due.getTime()) / DAY)
    return Math.max(0, daysLate) * this.centsPerDay
  }
}

export class Reminders {
  constructor(
    private loans: Loans,
    private fines: Fines,
    private mailer: Mailer,
  ) {}

  async sendAll(): Promise<void> {
    for (const loan of await this.loans.open()) {
      const cents = this.fines.on(loan)
      if (cents > 0) await this.mailer.send(loan.member, `${loan.title} is late: ${cents} cents`)
    }
  }
}
