export interface Receipt {
  id: string
}

export interface PaymentGateway {
  charge(cents: number): Promise<Receipt>
}

export interface SalesLog {
  record(line: string): Promise<void>
}

export interface SalesHistory {
  lines(): Promise<string[]>
}
