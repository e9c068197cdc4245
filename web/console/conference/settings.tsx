import type { ApiClient } from '../../../api/client.js';
import { Field, Form } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAction } from '../../ui/requests.js';
import { useConsole } from '../context.js';
import { AskingCommand } from '../parts/commands.js';
import type { Conference } from './talk.js';

const FLAGS = {
  anonymousReview: 'Hide the speakers during review',
  holdDecisions: 'Hold decisions until they are released',
  offerWaitingList: 'Offer a free place to the waiting list',
  schedulePublished: 'Publish the schedule',
};
const TIMES = {
  submissionsOpenAt: 'The call opens',
  submissionsCloseAt: 'The call closes',
  acceptanceDeadline: 'Offers lapse',
};

const keysOf = <Key extends string>(table: Record<Key, string>) => Object.keys(table) as Key[];
const basicsOf = ({ name = '', startDate = '', endDate = '', timeZone }: Record<string, string>) => ({
  name,
  startDate,
  endDate,
  timeZone,
});
/** A field for a date and time goes by the browser's clock. */
const asLocal = (time: string | null) =>
  time ? new Date(Date.parse(time) - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16) : '';

function Basics({ conference }: { conference?: Conference }) {
  const timeZone = conference?.timeZone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
  return (
    <>
      <Field label="Name">
        <input name="name" defaultValue={conference?.name} required />
      </Field>
      <div class="columns narrow">
        <Field label="First day">
          <input name="startDate" type="date" defaultValue={conference?.startDate} required />
        </Field>
        <Field label="Last day">
          <input name="endDate" type="date" defaultValue={conference?.endDate} required />
        </Field>
      </div>
      <Field label="Time zone">
        <select name="timeZone">
          {[...new Set([timeZone, 'UTC', ...Intl.supportedValuesOf('timeZone')])].map((zone) => (
            <option key={zone}>{zone}</option>
          ))}
        </select>
      </Field>
    </>
  );
}

export function NewConference({ onCreated }: { onCreated: (id: string) => void }) {
  const create = async (api: ApiClient, fields: Record<string, string>) =>
    onCreated((await api('POST /conferences', { body: basicsOf(fields) })).id);
  return (
    <AskingCommand label="New conference" submitLabel="Create" run={create}>
      <Basics />
    </AskingCommand>
  );
}

export function Settings({ conference, onSaved }: { conference: Conference; onSaved: () => void }) {
  const [{ api }, { toast }] = [useEnvironment(), useConsole()];
  async function save(fields: Record<string, string>): Promise<void> {
    const flags = keysOf(FLAGS).map((name) => [name, name in fields] as const);
    const times = keysOf(TIMES)
      .filter((name) => fields[name] !== asLocal(conference[name]))
      .map((name) => [name, fields[name] ? new Date(fields[name]).toISOString() : null] as const);
    await api('PUT /conferences/{id}', {
      params: { id: conference.id },
      body: { ...basicsOf(fields), ...Object.fromEntries(flags), ...Object.fromEntries(times) },
    });
    toast('The settings are saved.');
    onSaved();
  }
  return (
    <div class="card">
      <Form action={useAction()} submitLabel="Save" onSubmit={save}>
        <div class="columns">
          <div class="stack">
            <Basics conference={conference} />
          </div>
          <div class="stack">
            {keysOf(TIMES).map((name) => (
              <Field key={name} label={`${TIMES[name]}, by your clock`}>
                <input name={name} type="datetime-local" defaultValue={asLocal(conference[name])} />
              </Field>
            ))}
          </div>
        </div>
        <div>
          {keysOf(FLAGS).map((name) => (
            <label key={name} class="choice">
              <input type="checkbox" name={name} defaultChecked={conference[name]} />
              {FLAGS[name]}
            </label>
          ))}
        </div>
      </Form>
    </div>
  );
}
