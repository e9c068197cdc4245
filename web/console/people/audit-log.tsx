import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { SearchBox } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useSettled } from '../../ui/requests.js';
import { useConsole } from '../context.js';
import { inWords, Json } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { Page } from '../parts/page.js';

export function AuditLog() {
  const { may } = useConsole();
  const [typedType, setType] = useState('');
  const [typedId, setId] = useState('');
  const filters = {
    type: useSettled(typedType.trim(), 600) || undefined,
    entityId: useSettled(typedId.trim(), 600) || undefined,
  };

  async function read(api: ApiClient, paging: { page: number; pageSize: number }) {
    const page = await api('GET /audit-log', { query: { ...paging, ...filters } });
    const userIds = page.items.flatMap(({ actorType, actorId }) => (actorType === 'user' && actorId ? actorId : []));
    const users = may('users:read')
      ? await Promise.all(
          [...new Set(userIds)].map((id) => api('GET /users/{id}', { params: { id } }).catch(() => undefined)),
        )
      : [];
    return {
      ...page,
      items: page.items.map((it) => ({ ...it, actor: users.find((user) => user?.id === it.actorId)?.email })),
    };
  }

  return (
    <Page title="Audit log">
      <div class="row">
        <SearchBox label="A type, as user.*" value={typedType} onInput={setType} />
        <SearchBox label="The id of a thing" value={typedId} onInput={setId} />
      </div>
      <Listing
        list={useList(read, [filters])}
        empty="Nothing matches."
        columns={{
          Event: ({ type, entityId, actorId, data, correlationId }) => (
            <details>
              <summary>
                <code>{type}</code>
              </summary>
              <Json value={{ entityId, actorId, data, correlationId }} />
            </details>
          ),
          By: ({ actor, actorType }) => actor ?? inWords(actorType),
          From: ({ ip }) => ip,
          When: ({ createdAt }) => <Time at={createdAt} />,
        }}
      />
    </Page>
  );
}
