const CENTS: Record<string, number> = { tea: 350, scone: 275 }

export class PriceList {
  of(item: string): number {
    const cents = CENTS[item]
    if (cents === undefined) throw new Error(`We do not sell ${item}`)
    return cents
  }
}
