import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { Field } from '../../ui/controls.js';
import { useConsole } from '../context.js';
import { AskingCommand, namesIn, ShownOnce } from '../parts/commands.js';
import { State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { Page, type Routed } from '../parts/page.js';
import { Attempts } from './attempts.js';

export const Webhooks = ({ path: [id] }: Routed) => (id ? <Attempts key={id} id={id} /> : <All />);

function All() {
  const { may } = useConsole();
  const [secret, showSecret] = useState<string>();
  const list = useList((api, query) => api('GET /webhooks', { query }));
  const create = async (api: ApiClient, { url = '', events }: Record<string, string>) =>
    showSecret((await api('POST /webhooks', { body: { url, events: namesIn(events) } })).secret);
  return (
    <Page
      title="Webhooks"
      actions={
        may('webhooks:write') && (
          <AskingCommand label="New webhook" submitLabel="Create" class="primary" run={create} onDone={list.reload}>
            <Field label="URL">
              <input name="url" type="url" required />
            </Field>
            <Field label="Events">
              <input name="events" placeholder="entry.*, talk.stateChanged" required />
            </Field>
          </AskingCommand>
        )
      }
    >
      <Listing
        list={list}
        empty="There are no webhooks yet."
        columns={{
          URL: ({ id, url }) => <a href={`#/webhooks/${id}`}>{url}</a>,
          Events: ({ events }) => <code>{events.join(', ')}</code>,
          Status: ({ status, failingSince }) => (
            <State state={status === 'enabled' && failingSince ? 'retrying' : status} />
          ),
        }}
      />
      {secret && <ShownOnce name="Its signing secret" secret={secret} onClose={() => showSecret(undefined)} />}
    </Page>
  );
}
