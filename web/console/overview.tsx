import { apiClient, type Output } from '../../api/client.js';
import { Field } from '../ui/controls.js';
import { Time } from '../ui/format.js';
import { useRequest } from '../ui/requests.js';
import { Empty, Loaded } from '../ui/states.js';
import { useConsole } from './context.js';
import { AskingCommand } from './parts/commands.js';
import { inWords, RunLink, State } from './parts/labels.js';
import { Page } from './parts/page.js';
import { connection, type Permission } from './session.js';

type Work = Output<'GET /work'>['running'];

/** By workflow type: what to call it, where the console shows it, and who sees it. */
const KINDS: Partial<Record<string, [name: string, pathOf: (id: string) => string, needs: Permission]>> = {
  bulkMessage: ['Message', (id) => `messages/sent/${id}`, 'messages:read'],
  peopleImport: ['Import', () => 'messages/imports', 'imports:read'],
  mediaIngest: ['Media', () => 'media', 'media:read'],
  moderationTask: ['Analysis', () => 'moderation', 'moderation:read'],
  entryDistribution: ['Distribution', (id) => `distribution/${id}`, 'distribution:read'],
  talkDecision: ['Offer', () => 'conference/decide', 'conferences:write'],
  talkLabelling: ['Labels', () => 'conference/decide', 'conferences:write'],
  automationRun: ['Automation', (id) => `automations/runs/${id}`, 'automations:read'],
  webhook: ['Webhook', (id) => `webhooks/${id}`, 'webhooks:read'],
};

export function Overview() {
  const { may } = useConsole();
  const seesWork = Object.values(KINDS).some((kind) => kind && may(kind[2]));
  return <Page title="Overview">{seesWork ? <OpenWork /> : <Welcome />}</Page>;
}

function OpenWork() {
  return (
    <Loaded
      request={useRequest(
        (api) => api('GET /work', {}),
        [],
        () => 3000,
      )}
    >
      {({ running, waiting, failed }) => (
        <div class="columns">
          <Column name="Running" work={running} empty="Nothing is running." />
          <Column name="Waiting" work={waiting} empty="Nothing is waiting." />
          <Column name="Failed" work={failed} empty="Nothing has failed." />
        </div>
      )}
    </Loaded>
  );
}

function Column({ name, work: { total, items }, empty }: { name: string; work: Work; empty: string }) {
  return (
    <section class="card stack tight" aria-label={name}>
      <div class="row spread">
        <h2>{name}</h2>
        <span class="figure number">{total.toLocaleString()}</span>
      </div>
      {total === 0 && <Empty>{empty}</Empty>}
      <ul class="list">
        {items.map(({ workflowType, id, title, state, reason, since, workflow }) => {
          const [kind, pathOf] = KINDS[workflowType] ?? [inWords(workflowType), () => ''];
          return (
            <li key={workflow.id} class="stack tight">
              <div class="row spread">
                <span class="muted small">{kind}</span>
                <State state={state} />
              </div>
              <a href={`#/${pathOf(id)}`}>
                <strong>{title || kind}</strong>
              </a>
              {reason && <p class="small">{workflowType === 'automationRun' ? `At the step ${reason}` : reason}</p>}
              <div class="row spread">
                <span class="muted small">
                  <Time at={since} />
                </span>
                <RunLink workflow={workflow} />
              </div>
            </li>
          );
        })}
      </ul>
      {total > items.length && <p class="muted small">And {(total - items.length).toLocaleString()} more.</p>}
    </section>
  );
}

export const Unverified = () => (
  <p class="notice warning">
    Open the link that was sent to {useConsole().me.email}. Until then you can submit a talk, and little else.
  </p>
);

function Welcome() {
  const { me } = useConsole();
  if (!me.isEmailVerified) return <Unverified />;
  const becomeAdmin = (_: unknown, { key = '' }: Record<string, string>) =>
    apiClient({ ...connection, apiKey: key.trim() })('POST /role-grants', { body: { userId: me.id, role: 'admin' } });
  return (
    <div class="columns">
      <section class="card stack">
        <h2>Welcome</h2>
        <p>
          You can <a href="#/conference">submit a talk</a>, <a href="#/media">watch what is published</a> and{' '}
          <a href="#/inbox">read your messages</a>. An admin can give you a role for more.
        </p>
      </section>
      <section class="card stack">
        <h2>Setting Callboard up?</h2>
        <p>
          An API key makes you an admin. <code>npm start</code> keeps one in <code>.callboard/dev.json</code>.
        </p>
        <div class="row">
          <AskingCommand label="Become an admin" run={becomeAdmin} onDone={() => location.reload()}>
            <Field label="API key">
              <input name="key" type="password" autocomplete="off" required />
            </Field>
          </AskingCommand>
        </div>
      </section>
    </div>
  );
}
