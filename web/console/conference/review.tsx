import { useState } from 'preact/hooks';
import type { ApiClient } from '../../../api/client.js';
import { Badge, Field, Form, Pager, Switch } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAction, useRequest } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { useList } from '../parts/listing.js';
import { speakersOf, type Conference, type Talk } from './talk.js';

export function Review({ conference: { id: conferenceId } }: { conference: Conference }) {
  const [which, setWhich] = useState<'toRate' | 'all'>('toRate');
  const toRate = which === 'toRate' ? 'true' : undefined;
  const list = useList(
    (api, { page }) => api('GET /talks', { query: { page, pageSize: 10, conferenceId, toRate, sort: 'submittedAt' } }),
    [which],
  );
  return (
    <>
      <Switch
        label="Talks"
        value={which}
        onChange={setWhich}
        options={[
          ['toRate', 'To rate'],
          ['all', 'All'],
        ]}
      />
      <Loaded request={list} empty={toRate ? 'No talk waits for your rating.' : 'Nothing has been submitted yet.'}>
        {({ items }) =>
          items.map((talk) => (
            <article key={talk.id} class="card columns" aria-label={talk.title}>
              <div class="stack">
                <div>
                  <h2 class="prose">{talk.title}</h2>
                  <p class="muted small">
                    {speakersOf(talk)}
                    {talk.slidesUrl && (
                      <>
                        {' '}
                        · <a href={talk.slidesUrl}>Slides</a>
                      </>
                    )}
                  </p>
                </div>
                <p class="prose">{talk.shortSummary}</p>
                {talk.longDescription && (
                  <details>
                    <summary>Description</summary>
                    <p class="prose">{talk.longDescription}</p>
                  </details>
                )}
                <div class="row">
                  {talk.labels.map(({ id, name }) => (
                    <Badge key={id}>{name}</Badge>
                  ))}
                </div>
              </div>
              {talk.ratingCount === null ? (
                <p class="muted">This is your own talk.</p>
              ) : (
                <Rating talk={talk} onDone={list.reload} />
              )}
            </article>
          ))
        }
      </Loaded>
      {list.data && <Pager list={list.data} onPage={list.setPage} />}
    </>
  );
}

/** What others think shows only after one's own rating. */
function Rating({ talk: { id, ratingCount }, onDone }: { talk: Talk; onDone: () => void }) {
  const [{ api }, { me, toast }, action] = [useEnvironment(), useConsole(), useAction()];
  const read = async (client: ApiClient) =>
    ratingCount ? (await client('GET /talks/{id}/ratings', { params: { id }, query: { pageSize: 200 } })).items : [];
  const ratings = useRequest(read, [id, ratingCount]);

  async function rate({ rating, notes }: Record<string, string>): Promise<void> {
    await api('POST /talks/{id}/rate', { params: { id }, body: { rating: Number(rating), notes: notes || null } });
    toast('Your rating is saved.');
    onDone();
  }

  return (
    <Loaded request={ratings}>
      {(all) => {
        const own = all.find(({ reviewerId }) => reviewerId === me.id);
        return (
          <Form action={action} submitLabel="Rate" onSubmit={rate}>
            <fieldset class="row">
              <legend>From 1, weak, to 5, strong</legend>
              {[1, 2, 3, 4, 5].map((rating) => (
                <label key={rating} class="choice">
                  <input type="radio" name="rating" value={rating} defaultChecked={own?.rating === rating} required />
                  {rating}
                </label>
              ))}
            </fieldset>
            <Field label="Notes">
              <textarea name="notes" rows={2} defaultValue={own?.notes ?? ''} />
            </Field>
            {own &&
              all
                .filter((it) => it !== own)
                .map((it) => (
                  <p key={it.id} class="small prose">
                    <strong>
                      {it.reviewer.fullName ?? 'A reviewer'}: {it.rating}
                    </strong>{' '}
                    {it.notes}
                  </p>
                ))}
          </Form>
        );
      }}
    </Loaded>
  );
}
