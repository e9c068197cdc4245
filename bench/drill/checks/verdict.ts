export interface Verdict {
  /** What was looked at, so that a pass shows what it rests on. */
  counts: Record<string, number>;
  breaches: string[];
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const group = groups.get(keyOf(item)) ?? [];
    groups.set(keyOf(item), group);
    group.push(item);
  }
  return groups;
}

/** A check with nothing to look at has shown nothing. */
export function noneAmong(counts: Record<string, number>): string[] {
  return Object.entries(counts).flatMap(([name, count]) => (count > 0 ? [] : `There were no ${name} to check.`));
}
