import { bind, bridge, defineModule, key } from 'injig'
import { BankGateway } from './bank-gateway.js'
import { Journal } from './journal.js'
import type { PaymentGateway, SalesHistory, SalesLog } from './ports.js'

export type DataFolder = string

export const ShopModule = defineModule('shop', [
  bind<PaymentGateway>().to(BankGateway),
  bind<DataFolder>().toValue('/var/lib/shop'),
  bind<Journal>()
    .toFactory((folder: DataFolder) => Journal.open(`${folder}/sales.log`))
    .onStop(journal => journal.close()),
  // One journal behind two interfaces.
  bridge<SalesLog>().to(key<Journal>()),
  bridge<SalesHistory>().to(key<Journal>()),
])
