import { useState } from 'preact/hooks';
import { SearchBox } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useSettled } from '../../ui/requests.js';
import { useConsole } from '../context.js';
import { State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { Send } from './send.js';

export function Templates() {
  const { may } = useConsole();
  const [typed, setTyped] = useState('');
  const name = useSettled(typed.trim()) || undefined;
  const list = useList(
    (api, paging) => api('GET /email-templates', { query: { ...paging, name, status: 'enabled,disabled' } }),
    [name],
  );
  return (
    <>
      <div class="row">
        <SearchBox label="Search by name" value={typed} onInput={setTyped} />
        {may('templates:write') && (
          <a class="button primary" href="#/messages/templates/new">
            New template
          </a>
        )}
      </div>
      <Listing
        list={list}
        empty={name ? 'Nothing matches.' : 'There are no templates yet.'}
        columns={{
          Name: (it) => <a href={`#/messages/templates/${it.id}`}>{it.name}</a>,
          Subject: ({ subject }) => subject,
          Status: ({ status }) => <State state={status} />,
          Changed: ({ updatedAt }) => <Time at={updatedAt} />,
          actions: (it) => may('messages:write') && it.status === 'enabled' && <Send template={it} />,
        }}
      />
    </>
  );
}
