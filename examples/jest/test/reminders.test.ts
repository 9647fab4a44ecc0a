import { describe, expect } from '@jest/globals'
import { bind, harness, type Mocked, type Spied } from 'injig/jest'
import { type Clock, Fines, type Loans, type Mailer, type Reminders } from '../src/reminders'

const loanDue = (day: string) => ({ member: 'ada', title: 'Emma', due: new Date(day) })

const { it, beforeEach } = harness({
  guards: 'strict',
  modules: [
    bind<Clock>().toValue({ now: () => new Date('2030-01-10') }),
    bind<number>().for(Fines, 'centsPerDay').toValue(20),
  ],
})

describe('Fines', () => {
  it.each([
    ['2030-01-11', 0],
    ['2030-01-07', 60],
  ])('on a loan due %s are %i cents', (day: string, cents: number, fines: Fines) => {
    expect(fines.on(loanDue(day))).toBe(cents)
  })
})

describe('Reminders', () => {
  beforeEach((loans: Mocked<Loans>) => {
    loans.open.mockResolvedValue([loanDue('2030-01-09'), loanDue('2030-02-01')])
  })

  it('go to those who are late', async (reminders: Reminders, mailer: Mocked<Mailer>) => {
    await reminders.sendAll()
    expect(mailer.send.mock.calls).toEqual([['ada', 'Emma is late: 20 cents']])
  })

  it('are not sent for a waived fine', async (reminders: Reminders, fines: Spied<Fines>, mailer: Mocked<Mailer>) => {
    fines.on.mockReturnValue(0)
    await reminders.sendAll()
    expect(mailer.send).not.toHaveBeenCalled()
  })
})
