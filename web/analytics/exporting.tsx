import { outputOf, requestOf } from '../../api/client.js';
import { useEnvironment } from '../ui/environment.js';
import { useAction } from '../ui/requests.js';
import { Failure } from '../ui/states.js';
import { useAnalytics } from './context.js';
import type { Panel } from './dashboards/dashboard.js';
import { Dialog } from './dialog.js';
import { useFormats } from './formats.js';
import { titleOf } from './panels/panel.js';
import { queryFor } from './reports.js';
import { given, type Parameters } from './routes.js';
import type { Session } from './session.js';

/** An export's id is its query, so the server has nothing to keep. */
const idOf = (query: Parameters) =>
  btoa(new URLSearchParams(given(query)).toString()).replace(/[+/=]/g, (it) => ({ '+': '-', '/': '_' })[it] ?? '');

function queryIn(id = ''): Parameters | undefined {
  try {
    const query = Object.fromEntries(new URLSearchParams(atob(id.replaceAll('-', '+').replaceAll('_', '/'))));
    return query.report ? query : undefined;
  } catch {
    return undefined;
  }
}

const fileNameOf = ({ report, groupBy, dateFrom, dateTo }: Parameters) =>
  `${[report, groupBy, dateFrom, dateTo].filter(Boolean).join('-')}.csv`;

/** A link could not carry the session. */
async function download({ connection, guarded }: Session, query: Parameters): Promise<void> {
  const { target, headers } = requestOf(connection, 'GET /analytics/export', { query });
  const file = await guarded(async () => {
    const response = await fetch(target, { headers });
    if (!response.ok) await outputOf(response, target);
    return response.blob();
  });
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement('a'), { href, download: fileNameOf(query) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function useDownload() {
  const [{ session }, { run, error }] = [useAnalytics(), useAction()];
  return { error, start: (query: Parameters) => session && run(() => download(session, query)) };
}

export function ExportDialog({ panels, query, onClose }: { panels: Panel[]; query: Parameters; onClose: () => void }) {
  const [{ t }, { config, place }] = [useEnvironment(), useAnalytics()];
  const [formats, saving] = [useFormats(), useDownload()];
  const route = config.kalturaServer?.exportRoute;

  function itemOf(panel: Panel) {
    const { report, groupBy, metrics, filters } = panel;
    const own = queryFor(report, { ...query, ...filters?.(place.route), report, groupBy, metrics: metrics.join() });
    const title = t(titleOf(panel) ?? 'Totals');
    return (
      <li class="row">
        <div class="grow">
          <strong>{title}</strong>
          <p class="muted small">{metrics.map(formats.metric).join(', ')}</p>
        </div>
        {route && /^https?:/.test(route) && (
          <a href={route + idOf(own)} target="_blank" rel="noreferrer">
            {t('Link')}
          </a>
        )}
        <button type="button" aria-label={`CSV: ${title}`} onClick={() => saving.start(own)}>
          CSV
        </button>
      </li>
    );
  }
  return (
    <Dialog title={t('Export')} onClose={onClose}>
      <ul class="list">{panels.filter(({ kind }) => kind !== 'preview' && kind !== 'peak').map(itemOf)}</ul>
      <Failure error={saving.error} />
      <div class="actions">
        <button type="button" onClick={onClose}>
          {t('Close')}
        </button>
      </div>
    </Dialog>
  );
}

export function ExportPage({ id }: { id: string | undefined }) {
  const [{ t }, saving] = [useEnvironment(), useDownload()];
  const query = queryIn(id);
  return (
    <>
      <h1>{t('Export')}</h1>
      <div class="card row">
        <span class="grow prose">{query ? fileNameOf(query) : t('There is no such export.')}</span>
        {query && (
          <button type="button" class="primary" onClick={() => saving.start(query)}>
            {t('Download')}
          </button>
        )}
      </div>
      <Failure error={saving.error} />
    </>
  );
}
