import { secretBox } from '../adapters/secret-box.js';
import type { Scope } from '../db/database.js';
import * as accounts from '../db/identity/accounts.js';
import { createApiKey } from '../db/identity/api-keys.js';
import { renewKalturaSecrets } from '../db/identity/kaltura-secrets.js';
import { Problem } from '../domain/engine/problem.js';
import { required } from '../runtime/config.js';
import { loadConfig } from '../runtime/environment.js';
import { withDatabase } from './with-database.js';

export interface CreateKeyOptions {
  account?: number;
  name: string;
  json?: boolean;
}

const actor: Scope['actor'] = { type: 'system' };
const SHOWN_ONCE = '\nKeep this safe: it is not shown again.';

export async function createAccount(name: string, { json }: { json?: boolean }): Promise<void> {
  const config = await loadConfig();
  const secrets = secretBox(required(config, 'SECRET_KEY'));
  const created = await withDatabase(config, (pool) =>
    pool.transaction(async (db) => {
      const { id: accountId, isDefault } = await accounts.createAccount({ db, actor }, name, { mayBeDefault: true });
      const scope = { db, actor, accountId };
      const { secret: apiKey } = await createApiKey(scope, { name: 'Admin', scopes: ['*'] });
      return { accountId, isDefault, apiKey, kaltura: await renewKalturaSecrets(scope, secrets) };
    }),
  );
  if (json) return console.log(JSON.stringify(created));
  console.log(`Account               ${created.accountId}${created.isDefault ? ', the default one' : ''}`);
  console.log(`Admin key             ${created.apiKey}`);
  console.log(`Kaltura admin secret  ${created.kaltura.adminSecret}`);
  console.log(`Kaltura user secret   ${created.kaltura.userSecret}`);
  console.log(SHOWN_ONCE);
}

export async function createKey({ account, name, json }: CreateKeyOptions): Promise<void> {
  const { accountId, secret: apiKey } = await withDatabase(await loadConfig(), (pool) =>
    pool.transaction(async (db) => {
      const found = await accounts.findAccountId(db, account);
      if (found !== undefined) return createApiKey({ db, actor, accountId: found }, { name, scopes: ['*'] });
      const message = `There is no account ${account ?? 'yet'}. \`callboard create-account <name>\` makes one.`;
      throw new Problem('notFound', 'notFound', message);
    }),
  );
  if (json) return console.log(JSON.stringify({ accountId, apiKey }));
  console.log(`Account    ${accountId}\nAdmin key  ${apiKey}\n${SHOWN_ONCE}`);
}
