import type { ApiClient } from '../../../api/client.js';
import { Time } from '../../ui/format.js';
import { useRequest } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { Json, Reason, RunLink, State } from '../parts/labels.js';
import { Page } from '../parts/page.js';
import { Steps, triggerInWords, type Definition } from './steps.js';

async function readRun(api: ApiClient, id: string) {
  const run = await api('GET /automation-runs/{id}', { params: { id } });
  const params = { id: run.automationId };
  const [taken, automation, version] = await Promise.all([
    api('GET /automation-runs/{id}/steps', { params: { id }, query: { sort: '-number', pageSize: 300 } }),
    // Runs outlive their automation.
    api('GET /automations/{id}', { params }).catch(() => undefined),
    api('GET /automations/{id}/versions/{version}', { params: { ...params, version: run.version } }).catch(
      () => undefined,
    ),
  ]);
  return {
    run,
    taken: taken.items,
    name: automation?.name,
    definition: version?.definition as unknown as Definition | undefined,
  };
}

export function Run({ id }: { id: string }) {
  const { may } = useConsole();
  const request = useRequest(
    (api) => readRun(api, id),
    [id],
    ({ run }) => (run.status === 'running' ? 1000 : 5000),
  );
  const [params, onDone] = [{ id }, request.reload];
  return (
    <Loaded request={request}>
      {({ run, taken, name = 'A deleted automation', definition }) => (
        <Page
          title={name}
          back={['automations/runs', 'Runs']}
          actions={
            may('automations:write') && (
              <>
                {run.status === 'failed' && (
                  <Command
                    label="Retry from the failed step"
                    class="primary"
                    run={(api) => api('POST /automation-runs/{id}/retry', { params })}
                    onDone={onDone}
                  />
                )}
                {!run.finishedAt && (
                  <AskingCommand
                    label="Stop"
                    class="danger"
                    run={(api) => api('POST /automation-runs/{id}/cancel', { params })}
                    onDone={onDone}
                  >
                    <p>What its steps have done stays.</p>
                  </AskingCommand>
                )}
              </>
            )
          }
        >
          <div class="card stack">
            <div class="row">
              <State state={run.status} />
              <span class="grow">
                {definition && `${triggerInWords(definition)}. `}Version {run.version}, started{' '}
                <Time at={run.createdAt} />
              </span>
              <RunLink workflow={run.workflow} />
            </div>
            {(run.event ?? run.input) && (
              <details class="small">
                <summary>What started it</summary>
                <Json value={run.event ?? run.input} />
              </details>
            )}
          </div>
          {!taken[0]?.error && <Reason of={run.error} />}
          <div class="card">
            <Steps
              steps={definition?.steps ?? [...new Map(taken.toReversed().map((it) => [it.name, it])).values()]}
              taken={taken}
            />
          </div>
        </Page>
      )}
    </Loaded>
  );
}
