import { useEffect } from 'preact/hooks';
import { Time } from '../../ui/format.js';
import { useRequest } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { Reason, RunLink, State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { goTo, Page } from '../parts/page.js';

export function Attempts({ id }: { id: string }) {
  const [{ may, toast }, params] = [useConsole(), { id }];
  const webhook = useRequest(
    (api) => api('GET /webhooks/{id}', { params }),
    [id],
    () => 2000,
  );
  const attempts = useList((api, query) => api('GET /webhooks/{id}/attempts', { params, query }));
  useEffect(attempts.reload, [webhook.data]);
  const mayWrite = may('webhooks:write');

  return (
    <Loaded request={webhook}>
      {({ url, events, status, disabledReason, failingSince, workflow }) => (
        <Page
          title={new URL(url).host}
          back={['webhooks', 'Webhooks']}
          actions={
            mayWrite && (
              <>
                <Command
                  label="Send a test"
                  run={(api) =>
                    api('POST /webhooks/{id}/ping', { params }).then(() => toast('The test is on its way.'))
                  }
                />
                <Command
                  label={status === 'enabled' ? 'Pause' : 'Enable'}
                  run={(api) =>
                    api('PATCH /webhooks/{id}', {
                      params,
                      body: { status: status === 'enabled' ? 'paused' : 'enabled' },
                    })
                  }
                  onDone={webhook.reload}
                />
                <AskingCommand
                  label="Delete"
                  class="danger"
                  run={(api) => api('DELETE /webhooks/{id}', { params })}
                  onDone={() => goTo('webhooks')}
                >
                  <p>Events that have not been delivered are dropped.</p>
                </AskingCommand>
              </>
            )
          }
        >
          <div class="card row">
            <State state={status} />
            <span class="grow prose">
              <code>{events.join(', ')}</code>
              {failingSince && ' ·'}
              {failingSince && (
                <>
                  {' '}
                  Failing since <Time at={failingSince} />
                </>
              )}
            </span>
            <RunLink workflow={workflow} />
          </div>
          <Reason of={disabledReason} />
          <h2>Attempts</h2>
          <Listing
            list={attempts}
            empty="Nothing has been sent to it yet."
            columns={{
              Event: ({ eventType }) => <code>{eventType}</code>,
              Outcome: ({ succeeded, responseStatus }) => (
                <State
                  state={succeeded ? 'succeeded' : 'failed'}
                  words={responseStatus ? `HTTP ${responseStatus}` : 'No answer'}
                />
              ),
              Answer: ({ responseExcerpt, error }) => <span class="small">{responseExcerpt || error?.message}</span>,
              Took: ({ durationMs }) => <span class="number">{durationMs.toLocaleString()} ms</span>,
              When: ({ createdAt }) => <Time at={createdAt} />,
              actions: ({ eventId }) =>
                mayWrite && (
                  <Command
                    label="Send again"
                    run={(api) =>
                      api('POST /webhooks/{id}/deliveries', { params, body: { eventId } }).then(() =>
                        toast('It is on its way.'),
                      )
                    }
                  />
                ),
            }}
          />
        </Page>
      )}
    </Loaded>
  );
}
