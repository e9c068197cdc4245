import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { Field } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useConsole } from '../context.js';
import { AskingCommand, namesIn, ShownOnce } from '../parts/commands.js';
import { State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import type { Permission } from '../session.js';

export function Keys() {
  const mayWrite = useConsole().may('apiKeys:write');
  const [secret, showSecret] = useState<string>();
  const list = useList((api, query) => api('GET /api-keys', { query }));

  async function create(api: ApiClient, { name = '', scopes, lastDay }: Record<string, string>): Promise<void> {
    const expiresAt = lastDay ? new Date(`${lastDay}T23:59:59`).toISOString() : undefined;
    showSecret(
      (await api('POST /api-keys', { body: { name, scopes: namesIn(scopes) as Permission[], expiresAt } })).secret,
    );
  }

  return (
    <Page
      title="API keys"
      actions={
        mayWrite && (
          <AskingCommand label="New key" submitLabel="Create" class="primary" run={create} onDone={list.reload}>
            <Field label="Name">
              <input name="name" required />
            </Field>
            <Field label="Permissions, or * for all">
              <input name="scopes" placeholder="messages:read, messages:write" required />
            </Field>
            <Field label="Last day, if any">
              <input name="lastDay" type="date" />
            </Field>
          </AskingCommand>
        )
      }
    >
      <Listing
        list={list}
        empty="There are no keys."
        columns={{
          Key: ({ name, prefix }) => (
            <div>
              <strong>{name}</strong>
              <p>
                <code class="muted">{prefix}…</code>
              </p>
            </div>
          ),
          Permissions: ({ scopes }) => <span class="small">{scopes.includes('*') ? 'All' : scopes.join(', ')}</span>,
          Status: ({ revokedAt, expiresAt }) => (
            <State
              state={revokedAt ? 'revoked' : expiresAt && Date.parse(expiresAt) < Date.now() ? 'expired' : 'active'}
            />
          ),
          Created: ({ createdAt }) => <Time at={createdAt} />,
          actions: ({ id, name, revokedAt }) =>
            mayWrite &&
            !revokedAt && (
              <AskingCommand
                label="Revoke"
                class="danger"
                run={(api) => api('DELETE /api-keys/{id}', { params: { id } })}
                onDone={list.reload}
              >
                <p>Whatever uses {name} stops working at once.</p>
              </AskingCommand>
            ),
        }}
      />
      {secret && <ShownOnce name="The new key" secret={secret} onClose={() => showSecret(undefined)} />}
    </Page>
  );
}
