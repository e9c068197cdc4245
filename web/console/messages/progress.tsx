import { useEffect, useState } from 'preact/hooks';
import type { Output } from '../../../api/client.js';
import { SearchBox, Select } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useRequest, useSettled } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { inWords, Reason, RunLink, State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { Figures, Page } from '../parts/page.js';

type Message = Output<'GET /bulk-messages/{id}'>;

const STATUSES = {
  sending: 'To be sent',
  processed: 'Sent',
  delivered: 'Delivered',
  deferred: 'Deferred',
  bounce: 'Bounced',
  error: 'Failed',
  dropped: 'Left out',
};

export function Progress({ id }: { id: string }) {
  const { may } = useConsole();
  const request = useRequest(
    (api) => api('GET /bulk-messages/{id}', { params: { id } }),
    [id],
    ({ status }) => (status === 'sending' ? 1000 : 10_000),
  );
  return (
    <Loaded request={request}>
      {(message) => {
        const { subject, status, counts, sendAt, hold, error, warning, workflow } = message;
        return (
          <Page
            title={subject}
            back={['messages/sent', 'Messages']}
            actions={may('messages:write') && <Steering message={message} onDone={request.reload} />}
          >
            <div class="card stack">
              <div class="row">
                <State state={status} />
                <span class="grow">
                  {status === 'scheduled' && sendAt ? (
                    <Time at={sendAt} />
                  ) : (
                    `${(counts.total - counts.waiting).toLocaleString()} of ${counts.total.toLocaleString()}`
                  )}
                </span>
                <RunLink workflow={workflow} />
              </div>
              <progress aria-label="Progress" max={counts.total || 1} value={counts.total - counts.waiting} />
            </div>
            <Reason of={error} />
            <Reason of={hold ?? warning} shade="warning" />
            <Figures
              figures={{
                Sent: counts.processed + counts.delivered,
                Waiting: counts.waiting,
                Failed: counts.error + counts.bounce,
                'Left out': counts.dropped,
              }}
            />
            <Recipients message={message} />
          </Page>
        );
      }}
    </Loaded>
  );
}

function Steering({ message: { id, status, counts }, onDone }: { message: Message; onDone: () => void }) {
  const params = { id };
  return (
    <>
      {(status === 'sending' || status === 'scheduled') && (
        <Command label="Pause" run={(api) => api('POST /bulk-messages/{id}/pause', { params })} onDone={onDone} />
      )}
      {status === 'paused' && (
        <Command
          label="Resume"
          class="primary"
          run={(api) => api('POST /bulk-messages/{id}/resume', { params })}
          onDone={onDone}
        />
      )}
      {(status === 'failed' || (status === 'completed' && counts.error > 0)) && (
        <Command
          label="Retry the failed"
          run={(api) => api('POST /bulk-messages/{id}/retry-failed', { params })}
          onDone={onDone}
        />
      )}
      {['scheduled', 'sending', 'paused'].includes(status) && (
        <AskingCommand
          label="Stop for good"
          class="danger"
          run={(api) => api('POST /bulk-messages/{id}/cancel', { params })}
          onDone={onDone}
        >
          <p>Those who have not had it yet will not get it.</p>
        </AskingCommand>
      )}
    </>
  );
}

function Recipients({ message: { id, counts } }: { message: Message }) {
  const [status, setStatus] = useState('');
  const [typed, setTyped] = useState('');
  const email = useSettled(/.@.+\../.test(typed) ? typed.trim() : undefined);
  const list = useList(
    (api, paging) =>
      api('GET /bulk-messages/{id}/deliveries', {
        params: { id },
        query: { ...paging, status: status || undefined, email },
      }),
    [status, email],
  );
  useEffect(list.reload, [JSON.stringify(counts)]);
  return (
    <>
      <div class="row">
        <h2 class="grow">Who got it</h2>
        <SearchBox label="A whole address" value={typed} onInput={setTyped} />
        <Select
          label="Status"
          value={status}
          onChange={setStatus}
          options={[['', 'Any status'], ...Object.entries(STATUSES)]}
        />
      </div>
      <Listing
        list={list}
        empty="Nobody."
        columns={{
          Address: (it) => it.email ?? <span class="muted">Erased</span>,
          Status: (it) => <State state={it.status} words={STATUSES[it.status]} />,
          Note: ({ detail, errorCode, clickedAt, openedAt }) =>
            errorCode ? (detail ?? inWords(errorCode)) : clickedAt ? 'Clicked' : openedAt && 'Opened',
        }}
      />
    </>
  );
}
