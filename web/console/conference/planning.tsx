import { useState } from 'preact/hooks';
import type { ApiClient, Output } from '../../../api/client.js';
import { Badge, Field, Select } from '../../ui/controls.js';
import { useRequest } from '../../ui/requests.js';
import { Empty, Loaded } from '../../ui/states.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { speakersOf, type Conference, type Talk } from './talk.js';

type Slot = Output<'GET /schedule-slots/{id}'>;
type Track = Output<'GET /tracks/{id}'>;

async function readAll<Item>(
  read: (paging: { page: number; pageSize: number }) => Promise<{ items: Item[]; totalPages: number }>,
  page = 1,
): Promise<Item[]> {
  const { items, totalPages } = await read({ page, pageSize: 1000 });
  return page < totalPages ? [...items, ...(await readAll(read, page + 1))] : items;
}

async function readPlan(api: ApiClient, conferenceId: string) {
  const [tracks, slots, accepted] = await Promise.all([
    readAll((paging) => api('GET /tracks', { query: { ...paging, conferenceId } })),
    readAll((paging) => api('GET /schedule-slots', { query: { ...paging, conferenceId } })),
    readAll((paging) => api('GET /talks', { query: { ...paging, conferenceId, state: 'accepted', sort: 'title' } })),
  ]);
  return { tracks, slots, unplaced: accepted.filter(({ slot }) => !slot) };
}

const placeOf = ({ trackId = '', slotDate, startTime, endTime }: Record<string, string>) => ({
  trackId,
  slotDate,
  startTime,
  endTime,
});

export function Planning({
  conference: { id: conferenceId, startDate, timeZone, schedulePublished },
}: {
  conference: Conference;
}) {
  const plan = useRequest((api) => readPlan(api, conferenceId), []);
  const [chosenDay, setDay] = useState('');
  const onDone = plan.reload;

  return (
    <Loaded request={plan}>
      {({ tracks, slots, unplaced }) => {
        const days = [...new Set(slots.map(({ slotDate }) => slotDate))];
        const day = days.includes(chosenDay) ? chosenDay : (days[0] ?? startDate);
        return (
          <>
            <div class="row">
              {days.length > 1 && (
                <Select label="Day" value={day} onChange={setDay} options={days.map((it) => [it, it])} />
              )}
              <p class="grow muted small">
                Times are in {timeZone}.{' '}
                {schedulePublished ? 'Speakers and followers are told of changes.' : 'The schedule is not published.'}{' '}
                Confirmed talks with no slot: {unplaced.length}.
              </p>
              <AskingCommand
                label="Add a room"
                submitLabel="Add"
                run={(api, { name = '' }) => api('POST /tracks', { body: { conferenceId, name } })}
                onDone={onDone}
              >
                <Field label="Name">
                  <input name="name" required />
                </Field>
              </AskingCommand>
              {tracks.length > 0 && (
                <AskingCommand
                  label="Add a slot"
                  submitLabel="Add"
                  class="primary"
                  run={async (api, fields) =>
                    setDay((await api('POST /schedule-slots', { body: placeOf(fields) })).slotDate)
                  }
                  onDone={onDone}
                >
                  <SlotFields tracks={tracks} slot={{ slotDate: day }} />
                </AskingCommand>
              )}
            </div>
            {tracks.length === 0 && <Empty>Begin with a room.</Empty>}
            <div class="columns">
              {tracks.map((track) => {
                const its = slots.filter(({ trackId, slotDate }) => trackId === track.id && slotDate === day);
                return (
                  <section key={track.id} class="card stack tight" aria-label={track.name}>
                    <h2 class="prose">{track.name}</h2>
                    {its.length === 0 && <Empty>No slots on this day.</Empty>}
                    <ul class="list">
                      {its.map((slot) => (
                        <SlotRow key={slot.id} slot={slot} tracks={tracks} unplaced={unplaced} onDone={onDone} />
                      ))}
                    </ul>
                  </section>
                );
              })}
            </div>
          </>
        );
      }}
    </Loaded>
  );
}

const SlotFields = ({ tracks, slot }: { tracks: Track[]; slot: Partial<Slot> }) => (
  <>
    <Field label="Room">
      <select name="trackId">
        {tracks
          .toSorted((a, b) => Number(b.id === slot.trackId) - Number(a.id === slot.trackId))
          .map(({ id, name }) => (
            <option key={id} value={id}>
              {name}
            </option>
          ))}
      </select>
    </Field>
    <div class="columns narrow">
      <Field label="Day">
        <input name="slotDate" type="date" defaultValue={slot.slotDate} required />
      </Field>
      <Field label="From">
        <input name="startTime" type="time" defaultValue={slot.startTime?.slice(0, 5)} required />
      </Field>
      <Field label="Until">
        <input name="endTime" type="time" defaultValue={slot.endTime?.slice(0, 5)} required />
      </Field>
    </div>
  </>
);

function SlotRow({
  slot,
  tracks,
  unplaced,
  onDone,
}: {
  slot: Slot;
  tracks: Track[];
  unplaced: Talk[];
  onDone: () => void;
}) {
  const params = { id: slot.id };
  return (
    <li class="stack tight">
      <div class="row">
        <span class="muted number">
          {slot.startTime.slice(0, 5)}–{slot.endTime.slice(0, 5)}
        </span>
        {slot.overlaps && <Badge shade="danger">Overlaps</Badge>}
      </div>
      {slot.talk ? <strong>{slot.talk.title}</strong> : <span class="muted">Free</span>}
      <div class="row small">
        {!slot.talk && unplaced.length > 0 && (
          <AskingCommand
            label="Assign a talk"
            submitLabel="Assign"
            run={(api, { talkId = '' }) => api('PUT /schedule-slots/{id}/assign', { params, body: { talkId } })}
            onDone={onDone}
          >
            <Field label="Talk">
              <select name="talkId">
                {unplaced.map((talk) => (
                  <option key={talk.id} value={talk.id}>{`${talk.title} (${speakersOf(talk)})`}</option>
                ))}
              </select>
            </Field>
          </AskingCommand>
        )}
        <AskingCommand
          label="Move"
          run={(api, fields) => api('PUT /schedule-slots/{id}', { params, body: placeOf(fields) })}
          onDone={onDone}
        >
          <SlotFields tracks={tracks} slot={slot} />
        </AskingCommand>
        {slot.talk ? (
          <Command
            label="Take out"
            run={(api) => api('DELETE /schedule-slots/{id}/assign', { params })}
            onDone={onDone}
          />
        ) : (
          <Command
            label="Delete"
            class="danger"
            run={(api) => api('DELETE /schedule-slots/{id}', { params })}
            onDone={onDone}
          />
        )}
      </div>
    </li>
  );
}
