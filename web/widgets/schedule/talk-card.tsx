import type { Output } from '../../../api/client.js';
import { Badge } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';

export type Slot = Output<'GET /schedule'>['schedule'][number]['slots'][number];

/** An imported abstract is often HTML. A parsed document runs and loads nothing. */
const asText = (summary: string) =>
  /^<(p|h\d|ul|ol|div)>/.test(summary)
    ? new DOMParser().parseFromString(summary, 'text/html').body.textContent
    : summary;

export function TalkCard({
  slot: { talk, trackName },
  until,
  following,
}: {
  slot: Slot;
  until: string;
  following: { isOn: boolean; toggle: () => void } | undefined;
}) {
  const { t } = useEnvironment();
  if (!talk) return null;
  return (
    <details class="card">
      <summary>
        <strong>
          <bdi>{talk.title}</bdi>
        </strong>{' '}
        {following?.isOn && <Badge shade="success">{t('Following')}</Badge>}
        <span class="small">
          <bdi>{talk.speakers.flatMap(({ fullName }) => fullName ?? []).join(', ')}</bdi>
        </span>
        <span class="muted small">
          <bdi>{trackName}</bdi> · {t('until {time}', { time: until })}
        </span>
      </summary>
      <div class="stack">
        <p class="prose small" dir="auto">
          {asText(talk.shortSummary)}
        </p>
        <div class="row">
          {talk.labels.map(({ id, name }) => (
            <Badge key={id}>{name}</Badge>
          ))}
          {following && (
            <button type="button" class="small" aria-pressed={following.isOn} onClick={following.toggle}>
              {t('Follow')}
            </button>
          )}
        </div>
      </div>
    </details>
  );
}
