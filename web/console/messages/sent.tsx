import { Time } from '../../ui/format.js';
import { useConsole } from '../context.js';
import { State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';

export function Sent() {
  const { may } = useConsole();
  const list = useList(
    (api, query) => api('GET /bulk-messages', { query }),
    [],
    ({ status }) => status === 'sending',
  );
  return (
    <>
      {may('messages:write') && (
        <div class="actions">
          <a class="button primary" href="#/messages/templates">
            Choose a template to send
          </a>
        </div>
      )}
      <Listing
        list={list}
        empty="Nothing has been sent yet."
        columns={{
          Subject: ({ id, subject }) => <a href={`#/messages/sent/${id}`}>{subject}</a>,
          Status: ({ status }) => <State state={status} />,
          Progress: ({ counts: { total, waiting } }) => (
            <span class="number">
              {(total - waiting).toLocaleString()} of {total.toLocaleString()}
            </span>
          ),
          Created: ({ createdAt }) => <Time at={createdAt} />,
        }}
      />
    </>
  );
}
