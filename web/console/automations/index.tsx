import { useState } from 'preact/hooks';
import { Select } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useRequest } from '../../ui/requests.js';
import { useConsole } from '../context.js';
import { Command } from '../parts/commands.js';
import { inWords, State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { Page, Tabs, type Routed } from '../parts/page.js';
import { Run } from './run.js';
import { triggerInWords, type Definition } from './steps.js';

const STATUSES = ['running', 'waiting', 'completed', 'failed', 'canceled', 'refused'];

export function Automations({ path: [tab, id] }: Routed) {
  if (tab === 'runs' && id) return <Run key={id} id={id} />;
  return (
    <Page title="Automations">
      <Tabs
        section="automations"
        chosen={tab}
        tabs={[
          ['runs', 'Runs', <Runs />],
          ['all', 'Automations', <All />],
        ]}
      />
    </Page>
  );
}

function Runs() {
  const [status, setStatus] = useState('');
  const [automationId, setAutomation] = useState('');
  const automations = useRequest((api) => api('GET /automations', { query: { pageSize: 200 } }), []).data?.items ?? [];
  const filters = { status: status || undefined, automationId: automationId || undefined };
  const list = useList(
    (api, paging) => api('GET /automation-runs', { query: { ...paging, ...filters } }),
    [filters],
    (run) => run.status === 'running',
  );
  return (
    <>
      <div class="row">
        <Select
          label="Automation"
          value={automationId}
          onChange={setAutomation}
          options={[['', 'Any automation'], ...automations.map(({ id, name }) => [id, name] as const)]}
        />
        <Select
          label="Status"
          value={status}
          onChange={setStatus}
          options={[['', 'Any status'], ...STATUSES.map((it) => [it, inWords(it)] as const)]}
        />
      </div>
      <Listing
        list={list}
        empty={status || automationId ? 'Nothing matches.' : 'No automation has run yet.'}
        columns={{
          Automation: (run) => (
            <a href={`#/automations/runs/${run.id}`}>
              {automations.find(({ id }) => id === run.automationId)?.name ?? 'A run'}
            </a>
          ),
          Status: (run) => <State state={run.status} />,
          Step: (run) => run.status !== 'completed' && run.step?.name,
          Started: ({ createdAt }) => <Time at={createdAt} />,
        }}
      />
    </>
  );
}

function All() {
  const { may } = useConsole();
  const list = useList((api, query) => api('GET /automations', { query }));
  return (
    <Listing
      list={list}
      empty="There are no automations yet. GET /api/v1/automation-recipes has some to start from."
      columns={{
        Name: ({ name, description }) => (
          <div>
            <strong>{name}</strong>
            <p class="muted small">{description}</p>
          </div>
        ),
        Starts: ({ definition, triggerError }) => (
          <div>
            {triggerInWords(definition as unknown as Definition)}
            <p class="small">{triggerError?.message}</p>
          </div>
        ),
        Status: ({ enabled }) => <State state={enabled ? 'enabled' : 'off'} />,
        actions: ({ id, enabled }) =>
          may('automations:write') && (
            <Command
              label={enabled ? 'Turn off' : 'Turn on'}
              run={(api) => api('PATCH /automations/{id}', { params: { id }, body: { enabled: !enabled } })}
              onDone={list.reload}
            />
          ),
      }}
    />
  );
}
