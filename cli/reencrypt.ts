import { Problem } from '../domain/engine/problem.js';
import { counted } from '../domain/engine/wording.js';
import { required } from '../runtime/config.js';
import { loadConfig } from '../runtime/environment.js';
import { placesOf, resealAll } from '../runtime/key-rotation.js';
import { withDatabase } from './with-database.js';

export async function reencrypt(): Promise<void> {
  const config = await loadConfig();
  const keys = required(config, 'SECRET_KEY');
  const uses = await withDatabase(config, (db) =>
    resealAll(db, keys, ({ table, column }, rows) =>
      console.log(`${table}.${column}: ${counted(rows, 'row', 'rows')}`),
    ),
  );

  const [lost, older] = [placesOf(uses, 'lost'), placesOf(uses, 'older')];
  if (lost) {
    const message = `Some secrets are under a key that SECRET_KEY does not list: ${lost}. Add it after the first, and run this again.`;
    throw new Problem('conflict', 'keyMissing', message);
  }
  if (older) {
    const message = `A process still encrypts with an older key: ${older}. Restart it with the new one first, and run this again.`;
    throw new Problem('conflict', 'olderKeyInUse', message);
  }
  const total = uses.reduce((sum, { current }) => sum + current, 0);
  console.log(`The first key of SECRET_KEY now holds all that is stored: ${counted(total, 'secret', 'secrets')}.`);
  if (keys.length > 1) console.log('Links in mails that were sent before work only while their key stays listed.');
}
