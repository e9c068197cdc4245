import type { ComponentChildren } from 'preact';
import type { Output } from '../../../api/client.js';
import { Badge } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { clockOf, Time } from '../../ui/format.js';

export type Entry = Output<'GET /entries/{id}'>;

function Standing({ entry: { status, moderationStatus } }: { entry: Entry }) {
  const { t } = useEnvironment();
  if (status === 'failed') return <Badge shade="danger">{t('Failed')}</Badge>;
  if (status === 'noContent') return <Badge>{t('No file')}</Badge>;
  if (status !== 'ready') return <Badge shade="info">{t('Processing')}</Badge>;
  if (moderationStatus === 'rejected') return <Badge shade="danger">{t('Rejected')}</Badge>;
  return moderationStatus === 'pendingModeration' ? (
    <Badge shade="warning">{t('In review')}</Badge>
  ) : (
    <Badge shade="success">{t('Ready')}</Badge>
  );
}

interface Props {
  entries: Entry[];
  actionsOf: (entry: Entry) => ComponentChildren;
  playOf: (entry: Entry) => (() => void) | undefined;
}

export function EntryTable({ entries, actionsOf, playOf }: Props) {
  const { t } = useEnvironment();
  return (
    <table>
      <thead>
        <tr>
          <th>{t('Name')}</th>
          <th class="wide">{t('Length')}</th>
          <th class="wide">{t('Added')}</th>
          <th>{t('Status')}</th>
          <th>
            <span class="unseen">{t('Actions')}</span>
          </th>
        </tr>
      </thead>
      <tbody>
        {entries.map((entry) => {
          const picture = entry.isPlayable && entry.thumbnails[0]?.url;
          const play = playOf(entry);
          return (
            <tr key={entry.id}>
              <td>
                <div class="name">
                  {picture ? <img class="picture" src={picture} alt="" loading="lazy" /> : <span class="picture" />}
                  <div>
                    {play ? (
                      <button type="button" class="plain" onClick={play}>
                        <bdi>{entry.name}</bdi>
                      </button>
                    ) : (
                      <bdi>{entry.name}</bdi>
                    )}
                    {entry.error && (
                      <p class="muted small" dir="auto">
                        {entry.error.message}
                      </p>
                    )}
                  </div>
                </div>
              </td>
              <td class="wide number">{entry.duration ? clockOf(entry.duration) : ''}</td>
              <td class="wide muted">
                <Time at={entry.createdAt} />
              </td>
              <td>
                <Standing entry={entry} />
              </td>
              <td>{actionsOf(entry)}</td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
