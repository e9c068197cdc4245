import { useEffect, useRef, useState } from 'preact/hooks';
import type { Output } from '../../../api/client.js';
import { Field, Pager } from '../../ui/controls.js';
import { useAction } from '../../ui/requests.js';
import { Failure, Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { State } from '../parts/labels.js';
import { useList } from '../parts/listing.js';
import { Page } from '../parts/page.js';
import { Widget } from '../parts/widget.js';
import { Evidence } from './evidence.js';

type Entry = Output<'GET /entries/{id}'>;

export function Moderation() {
  const queue = useList((api, query) => api('GET /moderation/queue', { query }));
  const [chosenId, choose] = useState<string>();
  const { items = [], page = 1, totalPages = 1 } = queue.data ?? {};
  const [enteredAt, enterAt] = useState<0 | -1>(0);
  const entry = items.find(({ id }) => id === chosenId) ?? items.at(enteredAt);
  const beside = (step: number) => entry && items[items.indexOf(entry) + step];
  // Or an entry that joins the queue could take the place of the one that is being watched.
  useEffect(() => choose(entry?.id), [entry?.id]);
  useEffect(() => {
    if (queue.data?.items.length === 0 && page > 1) queue.setPage(page - 1);
  }, [queue.data]);
  const current = useRef<HTMLLIElement>(null);
  useEffect(() => current.current?.scrollIntoView({ block: 'nearest' }), [entry?.id]);

  function turnTo(wanted: number, place: 0 | -1 = 0): void {
    enterAt(place);
    queue.setPage(wanted);
  }

  function move(step: 1 | -1): void {
    if (beside(step)) choose(beside(step)?.id);
    else if (entry && page + step >= 1 && page + step <= totalPages) turnTo(page + step, step === 1 ? 0 : -1);
  }
  useKeys({ j: () => move(1), k: () => move(-1) });

  return (
    <Page title="Moderation">
      <Loaded request={queue} empty="Nothing waits for a decision.">
        {(list) => (
          <div class="split">
            <div class="stack">
              <ul class="card flush list queue" aria-label="Queue">
                {items.map(({ id, name, moderationStatus, moderationCount, appealedAt }) => (
                  <li key={id} ref={id === entry?.id ? current : null}>
                    <button type="button" class="plain" aria-current={id === entry?.id} onClick={() => choose(id)}>
                      <span class="stack tight">
                        <strong>{name}</strong>
                        <span class="row small">
                          <State state={appealedAt ? 'appealed' : moderationStatus} />
                          {moderationCount > 0 && <span>{moderationCount} reported</span>}
                        </span>
                      </span>
                    </button>
                  </li>
                ))}
              </ul>
              <Pager list={list} onPage={turnTo} />
              <p class="muted small">
                <kbd>J</kbd> next, <kbd>K</kbd> previous
              </p>
            </div>
            {entry && (
              <Review
                key={entry.id}
                entry={entry}
                onDecided={() => (choose((beside(1) ?? beside(-1))?.id), queue.reload())}
              />
            )}
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function Review({ entry: { id, name, description, tags }, onDecided }: { entry: Entry; onDecided: () => void }) {
  const [{ may, toast }, action] = [useConsole(), useAction()];
  const [reason, setReason] = useState('');
  const mayDecide = may('moderation:decide');
  const decide = (verdict: 'approve' | 'reject') =>
    action.run(async (api) => {
      await api(`POST /entries/{id}/${verdict}`, { params: { id }, body: { reason: reason.trim() || undefined } });
      toast(`${verdict === 'approve' ? 'Approved' : 'Rejected'}: ${name}`);
      onDecided();
    });
  useKeys(mayDecide ? { a: () => decide('approve'), r: () => decide('reject') } : {});

  return (
    <div class="stack">
      <Widget name="player" settings={{ entryId: id, preview: true, reveal: true }} />
      {(description || tags.length > 0) && (
        <p class="card prose">{[description, tags.join(', ')].filter(Boolean).join('\n\n')}</p>
      )}
      {mayDecide && (
        <div class="card stack">
          <Field label="Reason, which the owner sees">
            <input value={reason} onInput={(event) => setReason(event.currentTarget.value)} />
          </Field>
          <Failure error={action.error} />
          <div class="actions">
            <button type="button" class="danger" aria-keyshortcuts="R" onClick={() => decide('reject')}>
              Reject <kbd aria-hidden="true">R</kbd>
            </button>
            <button type="button" class="primary" aria-keyshortcuts="A" onClick={() => decide('approve')}>
              Approve <kbd aria-hidden="true">A</kbd>
            </button>
          </div>
        </div>
      )}
      <Evidence entryId={id} />
    </div>
  );
}

/** Not while somebody types, and a key that is held down counts once. */
function useKeys(commands: Partial<Record<string, () => void>>): void {
  const latest = useRef(commands);
  latest.current = commands;
  useEffect(() => {
    function hear(event: KeyboardEvent): void {
      const isTyping = (event.composedPath()[0] as Element).closest('input, textarea, select, dialog') !== null;
      if (!isTyping && !event.repeat && !event.ctrlKey && !event.metaKey && !event.altKey)
        latest.current[event.key.toLowerCase()]?.();
    }
    addEventListener('keydown', hear);
    return () => removeEventListener('keydown', hear);
  }, []);
}
