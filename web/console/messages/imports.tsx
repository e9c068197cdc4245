import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { Field, Modal } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useConsole } from '../context.js';
import { AskingCommand } from '../parts/commands.js';
import { State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';

function importFile(api: ApiClient, { group }: Record<string, string>, form: HTMLFormElement) {
  return api('POST /imports', { query: { group: group || undefined }, body: new FormData(form).get('file') as File });
}

export function Imports() {
  const { may } = useConsole();
  const [inspected, inspect] = useState<string>();
  const list = useList(
    async (api, query) => {
      const page = await api('GET /imports', { query });
      const groups = may('groups:read') ? (await api('GET /groups', { query: { pageSize: 1000 } })).items : [];
      return {
        ...page,
        items: page.items.map((it) => ({ ...it, group: groups.find(({ id }) => id === it.groupId)?.name })),
      };
    },
    [],
    ({ finishedAt }) => !finishedAt,
  );
  return (
    <>
      {may('imports:write') && (
        <div class="actions">
          <AskingCommand
            label="Import a file"
            submitLabel="Import"
            class="primary"
            run={importFile}
            onDone={list.reload}
          >
            <Field label="CSV, TSV or xlsx">
              <input name="file" type="file" required />
            </Field>
            <Field label="Put them in the group">
              <input name="group" placeholder="Attendees" />
            </Field>
          </AskingCommand>
        </div>
      )}
      <Listing
        list={list}
        empty="Nobody has been imported yet."
        columns={{
          Started: ({ createdAt }) => <Time at={createdAt} />,
          Group: ({ group }) => group,
          Status: ({ status, progress, error }) => (
            <div>
              <State state={status} words={status === 'importing' ? `Importing, ${progress}%` : undefined} />
              {error && <p class="small">{error.message}</p>}
            </div>
          ),
          New: ({ counts }) => counts.created.toLocaleString(),
          Updated: ({ counts }) => counts.updated.toLocaleString(),
          Duplicates: ({ counts }) => counts.duplicates.toLocaleString(),
          actions: ({ id, counts: { rejected } }) =>
            rejected > 0 && (
              <button type="button" class="danger" onClick={() => inspect(id)}>
                {rejected.toLocaleString()} rejected
              </button>
            ),
        }}
      />
      {inspected && <RejectedRows id={inspected} onClose={() => inspect(undefined)} />}
    </>
  );
}

function RejectedRows({ id, onClose }: { id: string; onClose: () => void }) {
  const list = useList((api, query) => api('GET /imports/{id}/rejected-rows', { params: { id }, query }));
  return (
    <Modal title="Rejected rows" onClose={onClose}>
      <Listing list={list} empty="None." columns={{ Line: ({ line }) => line, Why: ({ reason }) => reason }} />
      <div class="actions">
        <button type="button" onClick={onClose}>
          Close
        </button>
      </div>
    </Modal>
  );
}
