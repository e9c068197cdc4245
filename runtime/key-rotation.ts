import { keyIdOf, secretBox } from '../adapters/secret-box.js';
import type { Database } from '../db/database.js';
import { countByKey, listSealedColumns, resealColumn, type SealedColumn } from '../db/engine/sealed-values.js';

type Keys = readonly [string, ...string[]];

/** How many stored secrets of a column are under the first key, a later one, and one that is not listed. */
export type KeyUse = SealedColumn & Record<'current' | 'older' | 'lost', number>;

/** A row that is written while it is resealed takes another pass. */
const PASSES = 3;

export async function surveyKeyUse(db: Database, keys: Keys): Promise<KeyUse[]> {
  const ids = keys.map(keyIdOf);
  const uses: KeyUse[] = [];
  for (const column of await listSealedColumns(db)) {
    const use = { ...column, current: 0, older: 0, lost: 0 };
    for (const { keyId, count } of await countByKey(db, column))
      use[keyId === ids[0] ? 'current' : ids.includes(keyId) ? 'older' : 'lost'] += count;
    uses.push(use);
  }
  return uses;
}

/** Puts every stored secret under the first key, while the system runs. Gives the use of keys afterwards. */
export async function resealAll(
  db: Database,
  keys: Keys,
  onColumn: (column: SealedColumn, rows: number) => void,
): Promise<KeyUse[]> {
  const secrets = secretBox(keys);
  const olderIds = keys.slice(1).map(keyIdOf);
  for (let pass = 0; ; pass++) {
    const uses = await surveyKeyUse(db, keys);
    const behind = uses.filter(({ older }) => older > 0);
    if (behind.length === 0 || pass === PASSES) return uses;
    for (const column of behind)
      onColumn(column, await resealColumn(db, column, olderIds, (sealed) => secrets.seal(secrets.open(sealed))));
  }
}

/** Such as `webhooks.sealed_secret (3)`. Empty if there are none. */
export function placesOf(uses: KeyUse[], kind: 'older' | 'lost'): string {
  return uses.flatMap((use) => (use[kind] > 0 ? `${use.table}.${use.column} (${use[kind]})` : [])).join(', ');
}
