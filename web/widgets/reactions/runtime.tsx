import { useRef, useState } from 'preact/hooks';
import type { Input } from '../../../api/client.js';
import { useEnvironment } from '../../ui/environment.js';
import { Failure } from '../../ui/states.js';
import { useEventStream } from '../../ui/streams.js';
import { defineWidget, type ViewProps } from '../widget.js';
import styles from './reactions.css';

type Reaction = Input<'POST /entries/{id}/reactions'>['body']['reaction'];
type Totals = Record<Reaction, number>;

const EMOJI: Record<Reaction, string> = { heart: '❤️', clap: '👏', laugh: '😂', wow: '😮', think: '🤔' };
const REACTIONS = Object.keys(EMOJI) as Reaction[];
const MAX_RISING = 30;

function Reactions({ entryId: id }: { entryId: string }) {
  const { t, api, locale } = useEnvironment();
  const names: Record<Reaction, string> = {
    heart: t('Love it'),
    clap: t('Applause'),
    laugh: t('Funny'),
    wow: t('Surprising'),
    think: t('Makes me think'),
  };
  const [totals, setTotals] = useState<Totals>();
  const [rising, setRising] = useState<{ reaction: Reaction; key: number; left: string }[]>([]);
  const [error, setError] = useState<unknown>();
  const count = useRef(0);

  const refusal = useEventStream('GET /entries/{id}/reactions', { params: { id } }, (_, data) => {
    const next = (data as { totals: Totals }).totals;
    const fresh = REACTIONS.flatMap((reaction) =>
      Array.from({ length: Math.min(next[reaction] - (totals ?? next)[reaction], 6) }, () => ({
        reaction,
        key: count.current++,
        left: `${10 + 80 * Math.random()}%`,
      })),
    );
    setRising((all) => [...all, ...fresh].slice(-MAX_RISING));
    setTotals(next);
  });
  const react = (reaction: Reaction) =>
    void api('POST /entries/{id}/reactions', { params: { id }, body: { reaction } }).then(
      () => setError(undefined),
      setError,
    );

  return (
    <>
      <div class="reactions row">
        {rising.map(({ reaction, key, left }) => (
          <span key={key} class="rising" style={{ left }} aria-hidden="true">
            {EMOJI[reaction]}
          </span>
        ))}
        {REACTIONS.map((reaction) => (
          <button key={reaction} type="button" title={names[reaction]} onClick={() => react(reaction)}>
            <span class="emoji" role="img" aria-label={names[reaction]}>
              {EMOJI[reaction]}
            </span>
            <span class="number small">
              {totals?.[reaction].toLocaleString(locale, { notation: 'compact' }) ?? '–'}
            </span>
          </button>
        ))}
      </div>
      <Failure error={error ?? refusal} />
    </>
  );
}

export default defineWidget({
  View: ({ settings: { entryId } }: ViewProps<{ entryId: string }>) => <Reactions key={entryId} entryId={entryId} />,
  styles,
  settingsSchema: { required: ['entryId'], properties: { entryId: { type: 'string' } } },
});
