import { useRef } from 'preact/hooks';
import type { Output } from '../../../api/client.js';
import { Badge } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { clockOf } from '../../ui/format.js';
import { useRequest } from '../../ui/requests.js';
import { Empty, Loaded } from '../../ui/states.js';

export type Hit = Output<'GET /captions/search'>['hits'][number];

interface Props {
  question: string;
  within: { entryId?: string; categoryId?: number };
  onPlay: (hit: Hit) => void;
}

/** One question. The hits come at once, and the answer when the model has written it. */
export function Turn(props: Props) {
  const {
    question: q,
    within: { entryId, categoryId },
    onPlay,
  } = props;
  const { t } = useEnvironment();
  const found = useRequest(
    (api) => api('GET /captions/search', { query: { q, entryId, categoryId: categoryId?.toString(), limit: 8 } }),
    [q, entryId, categoryId],
  );
  return (
    <section class="turn stack" aria-live="polite">
      <h3 class="prose">
        <bdi>{q}</bdi>
      </h3>
      <Loaded request={found}>
        {({ hits, canAnswer }) =>
          hits.length === 0 ? (
            <Empty>{t('No video says that.')}</Empty>
          ) : (
            <>
              {canAnswer && <Answer {...props} />}
              <ul class="list">
                {hits.map((hit) => (
                  <li key={`${hit.assetId} ${hit.start}`}>
                    <button type="button" class="plain" onClick={() => onPlay(hit)}>
                      <span class="hit">
                        <Badge shade="info">{clockOf(hit.start)}</Badge>
                        <span class="stack tight">
                          <strong>
                            <bdi>{hit.entryName}</bdi>
                          </strong>
                          <span class="muted" dir="auto">
                            {marked(hit)}
                          </span>
                        </span>
                      </span>
                    </button>
                  </li>
                ))}
              </ul>
            </>
          )
        }
      </Loaded>
    </section>
  );
}

function marked({ text, matches }: Hit) {
  if (matches.length === 0) return text;
  // They hold only letters and digits.
  const pattern = new RegExp(
    `(?<![\\p{sc=Latin}\\d])(${matches.toSorted((a, b) => b.length - a.length).join('|')})`,
    'u',
  );
  return text.split(pattern).map((part, index) => (index % 2 ? <mark key={index}>{part}</mark> : part));
}

function Answer({ question: q, within: { entryId, categoryId }, onPlay }: Props) {
  const { t } = useEnvironment();
  const body = { q, entryId: entryId ? [entryId] : undefined, categoryId: categoryId ? [categoryId] : undefined };
  // It costs money, so a new session does not ask again.
  const kept = useRef<Output<'POST /captions/answer'>>(undefined);
  const answer = useRequest(async (api) => (kept.current ??= await api('POST /captions/answer', { body })), []);
  return (
    <Loaded request={answer}>
      {({ sentences, hits }) =>
        sentences.length === 0 ? (
          <p class="muted">{t('The videos do not answer that.')}</p>
        ) : (
          <div class="notice stack tight">
            <p dir="auto">
              {sentences.map(({ text, sources }) => [
                `${text} `,
                sources
                  .flatMap((index) => hits[index] ?? [])
                  .map((hit) => (
                    <button
                      key={hit}
                      type="button"
                      class="source"
                      title={hit.entryName}
                      aria-label={`${hit.entryName}, ${clockOf(hit.start)}`}
                      onClick={() => onPlay(hit)}
                    >
                      {clockOf(hit.start)}
                    </button>
                  )),
                ' ',
              ])}
            </p>
            <p class="muted small">{t('A language model wrote this. Check it at its sources.')}</p>
          </div>
        )
      }
    </Loaded>
  );
}
