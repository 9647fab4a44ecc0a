import type { PaymentGateway, Receipt } from './ports.js'

export class BankGateway implements PaymentGateway {
  async charge(cents: number): Promise<Receipt> {
    const response = await fetch('https://bank.example/charges', { method: 'POST', body: JSON.stringify({ cents }) })
    if (!response.ok) throw new Error(`The bank answered ${response.status}`)
    return (await response.json()) as Receipt
  }
}
