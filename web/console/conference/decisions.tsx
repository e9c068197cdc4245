import { useEffect, useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { SearchBox, Select } from '../../ui/controls.js';
import { useRequest, useSettled } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { Listing, useList } from '../parts/listing.js';
import { Figures } from '../parts/page.js';
import { speakersOf, STATE_WORDS, TalkState, type Conference, type Talk } from './talk.js';

type State = Talk['state'];

const [OFFER, REJECT, REOPEN] = [
  ['pending', 'Offer'],
  ['rejected', 'Reject'],
  ['submitted', 'Reopen'],
] as const;
const CHOICES: Record<State, (readonly [State, string])[]> = {
  submitted: [OFFER, ['waitingList', 'Waiting list'], REJECT],
  waitingList: [OFFER, REJECT],
  pending: [['accepted', 'Confirm for them'], REJECT],
  accepted: [REJECT],
  lapsed: [OFFER],
  rejected: [REOPEN],
  declined: [REOPEN],
  withdrawn: [REOPEN],
};

export function Decisions({ conference }: { conference: Conference }) {
  const { id: conferenceId } = conference;
  const [state, setState] = useState('');
  const [typed, setTyped] = useState('');
  const title = useSettled(typed.trim()) || undefined;
  const list = useList(
    (api, paging) =>
      api('GET /talks', { query: { ...paging, conferenceId, title, state: state || undefined, sort: '-rating' } }),
    [state, title],
  );
  const figures = useRequest((api) => api('GET /dashboard/stats', { query: { conferenceId } }), []);
  useEffect(() => list.data && figures.reload(), [list.data]);
  const onDone = list.reload;
  const release = (api: ApiClient) =>
    api('POST /conferences/{id}/release-decisions', { params: { id: conferenceId }, body: {} });

  return (
    <>
      <Loaded request={figures}>
        {({ talks, heldDecisions: { pending, waitingList, rejected } }) => (
          <>
            <Figures
              figures={{
                Undecided: talks.submitted,
                Offered: talks.pending,
                Confirmed: talks.accepted,
                'Waiting list': talks.waitingList,
              }}
            />
            {pending + waitingList + rejected > 0 && (
              <div class="notice row">
                <span class="grow">
                  Held: {pending} to offer, {waitingList} for the waiting list, {rejected} to reject.
                </span>
                <AskingCommand
                  label="Release decisions"
                  submitLabel="Release"
                  class="primary"
                  run={release}
                  onDone={onDone}
                >
                  <p>Each of their speakers gets a mail now.</p>
                </AskingCommand>
              </div>
            )}
          </>
        )}
      </Loaded>
      <div class="row">
        <SearchBox label="Search by title" value={typed} onInput={setTyped} />
        <Select
          label="State"
          value={state}
          onChange={setState}
          options={[['', 'Any state'], ...Object.entries(STATE_WORDS)]}
        />
        <a class="button" href={`/api/v1/export/talks?format=csv&conferenceId=${conferenceId}`}>
          Export CSV
        </a>
      </div>
      <Listing
        list={list}
        empty={state || title ? 'Nothing matches.' : 'Nothing has been submitted yet.'}
        columns={{
          Talk: (talk) => (
            <div>
              <strong>{talk.title}</strong>
              <p class="muted small">{speakersOf(talk)}</p>
            </div>
          ),
          Rating: ({ averageRating, ratingCount }) => (
            <span class="number">{averageRating === null ? '–' : `${averageRating.toFixed(1)} (${ratingCount})`}</span>
          ),
          State: (talk) => (
            <div>
              <TalkState state={talk.state} />
              {talk.heldState && <p class="small number">Held: {STATE_WORDS[talk.heldState]}</p>}
            </div>
          ),
          actions: (talk) => <Choices talk={talk} holds={conference.holdDecisions} onDone={onDone} />,
        }}
      />
    </>
  );
}

/** A choice that sends a mail at once is asked about first. */
function Choices({
  talk: { id, title, state: from, heldState },
  holds,
  onDone,
}: {
  talk: Talk;
  holds: boolean;
  onDone: () => void;
}) {
  const set = (state: State) => (api: ApiClient) => api('PUT /talks/{id}/state', { params: { id }, body: { state } });
  if (heldState) return <Command label="Take back" run={set(from)} onDone={onDone} />;
  const isHeld = holds && (from === 'submitted' || from === 'waitingList');
  return (
    <>
      {CHOICES[from].map(([state, label]) =>
        isHeld || state === 'submitted' || state === 'accepted' ? (
          <Command key={state} label={label} run={set(state)} onDone={onDone} />
        ) : (
          <AskingCommand key={state} label={label} title={title} run={set(state)} onDone={onDone}>
            <p>Its speakers get a mail now.</p>
          </AskingCommand>
        ),
      )}
    </>
  );
}
