import { outputOf, requestOf, type ApiClient } from '../../../api/client.js';
import { Field } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useRequest } from '../../ui/requests.js';
import { Empty, Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { Reason, RunLink, State } from '../parts/labels.js';
import { Page } from '../parts/page.js';
import { connection } from '../session.js';
import { isMoving, withNames, type Distribution } from './named.js';

interface Props {
  distribution: Distribution;
  onDone: () => void;
}

export function Details({ id }: { id: string }) {
  const { may } = useConsole();
  const read = async (api: ApiClient) =>
    (await withNames(api, [await api('GET /entry-distributions/{id}', { params: { id } })]))[0] as Distribution;
  const request = useRequest(read, [id], (it) => (isMoving(it) ? 1000 : 10_000));
  return (
    <Loaded request={request}>
      {(it) => (
        <Page
          title={`${it.entryName} → ${it.partnerName}`}
          back={['distribution', 'Distribution']}
          actions={may('distribution:write') && <Commands distribution={it} onDone={request.reload} />}
        >
          <div class="card row">
            <State state={it.status} />
            <span class="grow prose">
              {it.remoteId && `The partner knows it as ${it.remoteId}. `}
              {it.waitingFor && `Waits for: ${it.waitingFor}. `}
              {it.waitingUntil && <Time at={it.waitingUntil} />}
            </span>
            <RunLink workflow={it.workflow} />
          </div>
          <Reason of={it.error} />
          {it.validationErrors.map(({ description }) => (
            <Reason key={description} of={{ message: description }} shade="warning" />
          ))}
          <div class="columns">
            <Exchange heading="Sent" part="sent-data" distribution={it} />
            <Exchange heading="Returned" part="returned-data" distribution={it} />
          </div>
        </Page>
      )}
    </Loaded>
  );
}

function Commands({ distribution, onDone }: Props) {
  const [params, allows] = [
    { id: distribution.id },
    (command: string) => distribution.allowedCommands.some((it) => it === command),
  ];
  return (
    <>
      <Retry distribution={distribution} onDone={onDone} />
      {allows('submit') && !allows('retry') && (
        <Command
          label="Submit"
          run={(api) => api('POST /entry-distributions/{id}/submit', { params, body: {} })}
          onDone={onDone}
        />
      )}
      {allows('update') && (
        <Command
          label="Update"
          run={(api) => api('POST /entry-distributions/{id}/update', { params })}
          onDone={onDone}
        />
      )}
      {allows('cancel') && (
        <Command
          label="Give up"
          run={(api) => api('POST /entry-distributions/{id}/cancel', { params })}
          onDone={onDone}
        />
      )}
      {allows('delete') && (
        <AskingCommand
          label="Remove"
          class="danger"
          run={(api) => api('POST /entry-distributions/{id}/delete', { params })}
          onDone={onDone}
        >
          <p>It is taken down at {distribution.partnerName}. The entry stays here.</p>
        </AskingCommand>
      )}
    </>
  );
}

export function Retry({ distribution: { id, allowedCommands, error }, onDone }: Props) {
  const retry = (api: ApiClient, body = {}) => api('POST /entry-distributions/{id}/retry', { params: { id }, body });
  if (!allowedCommands.includes('retry')) return null;
  if (error?.code !== 'outcomeUnknown') return <Command label="Retry" run={retry} onDone={onDone} />;
  return (
    <AskingCommand
      label="Retry"
      run={(api, { remoteId }) => retry(api, remoteId ? { remoteId } : { nothingArrived: true })}
      onDone={onDone}
    >
      <p>The partner may have it already. Look there first, or it could be published twice.</p>
      <Field label="Its id at the partner, if it did arrive">
        <input name="remoteId" />
      </Field>
    </AskingCommand>
  );
}

function Exchange({
  heading,
  part,
  distribution: { id, updatedAt },
}: {
  heading: string;
  part: 'sent-data' | 'returned-data';
  distribution: Distribution;
}) {
  async function read(): Promise<string> {
    const { target } = requestOf(connection, `GET /entry-distributions/{id}/${part}`, { params: { id } });
    const response = await fetch(target);
    if (response.status === 404) return '';
    return response.ok ? response.text() : ((await outputOf(response, target)) as never);
  }
  return (
    <section class="card stack" aria-label={heading}>
      <h2>{heading}</h2>
      <Loaded request={useRequest(read, [updatedAt])}>
        {(text) =>
          text ? <pre>{text.replace(/(?<=<\/[\w:-]+>|\/>|\?>)(?=<\w)/g, '\n')}</pre> : <Empty>Nothing yet.</Empty>
        }
      </Loaded>
    </section>
  );
}
