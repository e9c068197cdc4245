import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { Field, Pager } from '../../ui/controls.js';
import { Time } from '../../ui/format.js';
import { Loaded } from '../../ui/states.js';
import { AskingCommand, Command } from '../parts/commands.js';
import { useList } from '../parts/listing.js';
import { speakersOf, TalkState, type Conference, type Talk } from './talk.js';

const contentOf = ({ title = '', shortSummary = '', longDescription }: Record<string, string>) => ({
  title,
  shortSummary,
  longDescription: longDescription || null,
});

const TalkFields = ({ talk }: { talk?: Talk }) => (
  <>
    <Field label="Title">
      <input name="title" defaultValue={talk?.title} required minLength={10} maxLength={500} />
    </Field>
    <Field label="Summary, of 50 to 1,000 characters">
      <textarea name="shortSummary" defaultValue={talk?.shortSummary} rows={4} required minLength={50} />
    </Field>
    <Field label="Description">
      <textarea name="longDescription" defaultValue={talk?.longDescription ?? ''} rows={5} />
    </Field>
  </>
);

export function OwnTalks({ conference }: { conference: Conference }) {
  const { id: conferenceId, takesSubmissions, submissionsCloseAt } = conference;
  const list = useList((api, paging) => api('GET /talks/mine', { query: { ...paging, conferenceId } }));
  return (
    <>
      <div class="row spread">
        <p class="muted">
          The call for papers is {takesSubmissions ? 'open' : 'closed'}
          {takesSubmissions && submissionsCloseAt && (
            <>
              {' '}
              until <Time at={submissionsCloseAt} />
            </>
          )}
          .
        </p>
        {takesSubmissions && (
          <AskingCommand
            label="Submit a talk"
            submitLabel="Submit"
            class="primary"
            run={(api, fields) => api('POST /talks', { body: { ...contentOf(fields), conferenceId } })}
            onDone={list.reload}
          >
            <TalkFields />
          </AskingCommand>
        )}
      </div>
      <Loaded request={list} empty="You have not submitted a talk.">
        {({ items }) =>
          items.map((talk) => <OwnTalk key={talk.id} talk={talk} mayEdit={takesSubmissions} onDone={list.reload} />)
        }
      </Loaded>
      {list.data && <Pager list={list.data} onPage={list.setPage} />}
    </>
  );
}

function OwnTalk({ talk, mayEdit, onDone }: { talk: Talk; mayEdit: boolean; onDone: () => void }) {
  const { id, title, shortSummary, state, acceptanceDeadline, slot, slidesUrl } = talk;
  const [invitation, setInvitation] = useState<string>();
  const params = { id };
  const answer = (accept: boolean) => (api: ApiClient) => api('POST /talks/{id}/respond', { params, body: { accept } });
  const isLive = ['submitted', 'waitingList', 'pending', 'accepted'].includes(state);
  return (
    <article class="card stack">
      <div class="row">
        <h2 class="grow prose">{title}</h2>
        <TalkState state={state} />
      </div>
      <p class="prose">{shortSummary}</p>
      <p class="muted small">
        {speakersOf(talk)}
        {slot && (
          <>
            {' '}
            · {slot.trackName}, <Time at={slot.startsAt} />
          </>
        )}
        {slidesUrl && (
          <>
            {' '}
            · <a href={slidesUrl}>Slides</a>
          </>
        )}
      </p>
      {state === 'pending' && (
        <div class="notice success row">
          <span class="grow">
            There is a place for it.{' '}
            {acceptanceDeadline && (
              <>
                Please answer by <Time at={acceptanceDeadline} />.
              </>
            )}
          </span>
          <AskingCommand label="Decline" run={answer(false)} onDone={onDone}>
            <p>Its place may go to another talk.</p>
          </AskingCommand>
          <Command label="Confirm" class="primary" run={answer(true)} onDone={onDone} />
        </div>
      )}
      {invitation && (
        <p class="notice">
          Whoever opens this link can join as a speaker: <code>{invitation}</code>
        </p>
      )}
      {isLive && (
        <div class="row small">
          {mayEdit && state !== 'accepted' && (
            <AskingCommand
              label="Edit"
              submitLabel="Save"
              run={(api, fields) => api('PUT /talks/{id}', { params, body: contentOf(fields) })}
              onDone={onDone}
            >
              <TalkFields talk={talk} />
            </AskingCommand>
          )}
          <AskingCommand
            label="Upload slides"
            submitLabel="Upload"
            run={(api, _, form) =>
              api('POST /talks/{id}/upload-slides', { params, body: new FormData(form).get('file') as File })
            }
            onDone={onDone}
          >
            <Field label="PDF, PPTX, KEY or ODP, up to 50 MB">
              <input name="file" type="file" required />
            </Field>
          </AskingCommand>
          <Command
            label="Invite a co-speaker"
            run={async (api) => setInvitation((await api('POST /talks/{id}/invitation', { params })).url)}
          />
          <AskingCommand
            label="Withdraw"
            class="danger"
            run={(api) => api('POST /talks/{id}/withdraw', { params })}
            onDone={onDone}
          >
            <p>Only the organizers can undo this.</p>
          </AskingCommand>
        </div>
      )}
    </article>
  );
}
