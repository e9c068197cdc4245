import { createHash } from 'node:crypto';

/** Draws by the name of what is drawn for, so a draw does not depend on the order in which racing work asks. */
export class Chance {
  constructor(private readonly seed: number) {}

  between(low: number, high: number, label: string): number {
    const share = createHash('sha256').update(`${this.seed} ${label}`).digest().readUInt32BE() / 2 ** 32;
    return low + share * (high - low);
  }

  shuffled<Item extends string>(items: readonly Item[], label: string): Item[] {
    const rankOf = (item: Item) => this.between(0, 1, `${label} ${item}`);
    return items.toSorted((a, b) => rankOf(a) - rankOf(b));
  }

  /** Deals the items again and again, each time shuffled anew, so that even a short drill meets them all. */
  *deal<Item extends string>(items: readonly Item[], label: string): Generator<[item: Item, turn: number], never> {
    for (let turn = 0; ;) for (const item of this.shuffled(items, `${label} ${turn}`)) yield [item, turn++];
  }
}
