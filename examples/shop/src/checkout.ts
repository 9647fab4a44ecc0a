import type { PaymentGateway, Receipt, SalesLog } from './ports.js'
import type { PriceList } from './price-list.js'

export class Checkout {
  constructor(
    private gateway: PaymentGateway,
    private prices: PriceList,
    private log: SalesLog,
  ) {}

  async pay(items: string[]): Promise<Receipt> {
    const total = items.reduce((sum, item) => sum + this.prices.of(item), 0)
    const receipt = await this.gateway.charge(total)
    await this.log.record(`${receipt.id} ${total}`)
    return receipt
  }
}
