import type { ApiClient } from '../../../api/client.js';
import { clockOf, Time } from '../../ui/format.js';
import { useRequest } from '../../ui/requests.js';
import { Loaded } from '../../ui/states.js';
import { useConsole } from '../context.js';
import { inWords, RunLink, State } from '../parts/labels.js';

async function readEvidence(api: ApiClient, id: string) {
  const [tasks, flags, decisions] = await Promise.all([
    api('GET /moderation/tasks', { query: { entryId: id, status: 'ready', pageSize: 1 } }),
    api('GET /entries/{id}/flags', { params: { id }, query: { pageSize: 50 } }),
    api('GET /entries/{id}/decisions', { params: { id }, query: { pageSize: 10 } }),
  ]);
  return { task: tasks.items[0], flags: flags.items, decisions: decisions.items };
}

/** What the latest analysis found, what viewers reported, and what was decided before. */
export function Evidence({ entryId }: { entryId: string }) {
  const { workspace } = useConsole();
  const jumpTo = (time: number) =>
    void workspace.then((it) =>
      it.getService('unisphere.service.pub-sub')?.emit({ id: 'callboard.player.seek', payload: { entryId, time } }),
    );

  return (
    <Loaded
      request={useRequest(
        (api) => readEvidence(api, entryId),
        [entryId],
        () => 10_000,
      )}
    >
      {({ task, flags, decisions }) => (
        <>
          <section class="card stack tight">
            <div class="row">
              <h2 class="grow">Findings</h2>
              {task?.report && (
                <State
                  state={task.report.verdict}
                  words={task.report.verdict === 'failed' ? 'Breaks the policy' : undefined}
                />
              )}
              <RunLink workflow={task?.workflow ?? null} />
            </div>
            {!task?.report?.violations[0] && (
              <p class="muted">{task ? 'The analysis found nothing.' : 'It has not been analysed.'}</p>
            )}
            <ul class="list">
              {task?.report?.violations.map(
                ({ rule, text, isQuote, severity, startTime, attribute, explanation }, index) => (
                  <li key={index} class="stack tight">
                    <div class="row">
                      <strong class="grow">{rule}</strong>
                      <span class="muted small">
                        Severity {severity}, in the {attribute}
                      </span>
                    </div>
                    <p>{isQuote ? <q>{text}</q> : text}</p>
                    {explanation && <p class="muted small">{explanation}</p>}
                    <div class="row small">
                      {startTime.map((time) => (
                        <button
                          key={time}
                          type="button"
                          aria-label={`Play from ${clockOf(time)}`}
                          onClick={() => jumpTo(time)}
                        >
                          ▶ {clockOf(time)}
                        </button>
                      ))}
                    </div>
                  </li>
                ),
              )}
            </ul>
          </section>
          <Remarks
            heading="Reports from viewers"
            remarks={flags.map(({ flagType, comments, createdAt }) => [flagType, comments, createdAt])}
          />
          <Remarks
            heading="History"
            remarks={decisions.map(({ action, reason, createdAt }) => [action, reason, createdAt])}
          />
        </>
      )}
    </Loaded>
  );
}

function Remarks({
  heading,
  remarks,
}: {
  heading: string;
  remarks: [kind: string, words: string | null, at: string][];
}) {
  if (remarks.length === 0) return null;
  return (
    <section class="card stack tight">
      <h2>{heading}</h2>
      <ul class="list">
        {remarks.map(([kind, words, at], index) => (
          <li key={index}>
            <div class="row spread">
              <strong>{inWords(kind)}</strong>
              <span class="muted small">
                <Time at={at} />
              </span>
            </div>
            <p class="prose">{words}</p>
          </li>
        ))}
      </ul>
    </section>
  );
}
