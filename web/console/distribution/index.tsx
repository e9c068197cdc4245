import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { Field, Select } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { useRequest, useSettled } from '../../ui/requests.js';
import { Failure } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { AskingCommand } from '../parts/commands.js';
import { State } from '../parts/labels.js';
import { Listing, useList } from '../parts/listing.js';
import { goTo, Page, type Routed } from '../parts/page.js';
import { Details, Retry } from './details.js';
import { isMoving, readPartners, withNames } from './named.js';

const STANDINGS = [
  ['', 'Any state'],
  ['errorSubmitting,errorUpdating,errorDeleting', 'Failed'],
  ['pending,queued', 'Waiting'],
  ['submitting,updating,deleting,importSubmitting,importUpdating', 'Under way'],
  ['ready', 'At the partner'],
  ['removed', 'Removed'],
] satisfies [string, string][];

export const Distribution = ({ path: [id] }: Routed) => (id ? <Details key={id} id={id} /> : <All />);

function All() {
  const { may } = useConsole();
  const [status, setStatus] = useState('');
  const [partner, setPartner] = useState('');
  const partners = useRequest(readPartners, []).data?.map(({ id, name }) => [String(id), name] as const) ?? [];
  const list = useList(
    async (api, paging) => {
      const page = await api('GET /entry-distributions', {
        query: { ...paging, status: status || undefined, distributionProfileId: partner || undefined },
      });
      return { ...page, items: await withNames(api, page.items) };
    },
    [status, partner],
    isMoving,
  );
  const mayWrite = may('distribution:write');
  return (
    <Page title="Distribution" actions={mayWrite && partners.length > 0 && <Distribute partners={partners} />}>
      <div class="row">
        <Select label="Partner" value={partner} onChange={setPartner} options={[['', 'Any partner'], ...partners]} />
        <Select label="State" value={status} onChange={setStatus} options={STANDINGS} />
      </div>
      <Listing
        list={list}
        empty={
          status || partner
            ? 'Nothing matches.'
            : partners.length > 0
              ? 'Nothing has been distributed yet.'
              : 'There are no partners yet. Add one with POST /api/v1/distribution/profiles.'
        }
        columns={{
          Entry: ({ id, entryName }) => <a href={`#/distribution/${id}`}>{entryName}</a>,
          Partner: ({ partnerName }) => partnerName,
          State: (it) => (
            <div>
              <State state={it.status} />
              <p class="small muted">{it.error?.message ?? (it.waitingFor && `Waits for: ${it.waitingFor}`)}</p>
            </div>
          ),
          Changed: ({ updatedAt }) => <Time at={updatedAt} />,
          actions: (it) => mayWrite && <Retry distribution={it} onDone={list.reload} />,
        }}
      />
    </Page>
  );
}

async function distribute(api: ApiClient, { entryId = '', partner }: Record<string, string>): Promise<void> {
  goTo(
    `distribution/${(await api('POST /entry-distributions', { body: { entryId, distributionProfileId: Number(partner), submit: true } })).id}`,
  );
}

const Distribute = ({ partners }: { partners: (readonly [string, string])[] }) => (
  <AskingCommand label="Distribute an entry" submitLabel="Distribute" class="primary" run={distribute}>
    <EntryChoice />
    <Field label="To the partner">
      <select name="partner">
        {partners.map(([id, name]) => (
          <option key={id} value={id}>
            {name}
          </option>
        ))}
      </select>
    </Field>
  </AskingCommand>
);

function EntryChoice() {
  const [typed, setTyped] = useState('');
  const search = useSettled(typed.trim()) || undefined;
  const { data, error } = useRequest((api) => api('GET /entries', { query: { search, status: 'ready' } }), [search]);
  return (
    <>
      <Field label="Search">
        <input type="search" value={typed} onInput={(event) => setTyped(event.currentTarget.value)} />
      </Field>
      <Field label="Entry">
        <select name="entryId" required>
          {data?.items.map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
        </select>
      </Field>
      <Failure error={error} />
    </>
  );
}
