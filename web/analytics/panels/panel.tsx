import { useState } from 'preact/hooks';
import { Pager } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { usePage, useRequest } from '../../ui/requests.js';
import { Empty, Loaded } from '../../ui/states.js';
import { useAnalytics } from '../context.js';
import type { Panel } from '../dashboards/dashboard.js';
import { useFormats } from '../formats.js';
import { DIMENSIONS } from '../names.js';
import { readReport, type Report } from '../reports.js';
import type { Parameters } from '../routes.js';
import { Figures, Funnel, Peak } from './figures.js';
import { Preview } from './preview.js';
import { Bars, Ring, Table } from './rankings.js';
import { Trend } from './trend.js';

interface Props {
  panel: Panel;
  query: Parameters;
  /** Whether a part of the dashboard's `viewsConfig` is shown. */
  shows: (part: string) => boolean;
}

export const titleOf = ({ title, groupBy }: Panel) => title ?? (groupBy && DIMENSIONS[groupBy]);

export function PanelCard(props: Props) {
  const [{ t }, formats] = [useEnvironment(), useFormats()];
  const { kind, width, metrics } = props.panel;
  const title = t(titleOf(props.panel) ?? '');
  if (kind === 'figures')
    return (
      <div class={`panel ${width}`}>
        <Answer {...props} />
      </div>
    );
  const measure = (kind === 'bars' || kind === 'ring') && metrics.map(formats.metric).join();
  return (
    <section class={`panel card stack ${width}`} data-part={props.panel.part}>
      <div class="row spread">
        <h2>{title}</h2>
        {measure && measure !== title && <span class="muted small">{measure}</span>}
      </div>
      {kind === 'preview' ? <Preview /> : <Answer {...props} />}
    </section>
  );
}

function Answer({ panel, query, shows }: Props) {
  const [{ t }, { config }] = [useEnvironment(), useAnalytics()];
  const { kind, report, groupBy, part } = panel;
  const metrics = panel.metrics.filter((metric) => metric !== 'shares' || shows(`${part}.social.shares`));
  const [sort, setSort] = useState(`-${metrics[0]}`);
  const [page, setPage] = usePage([query, sort]);
  // A ring shows the rest as one part, and so needs all of it.
  const pageSize = kind === 'ring' ? 1000 : panel.rows;
  const asked = {
    ...query,
    groupBy,
    metrics: metrics.join(),
    sort,
    page: String(page),
    pageSize: pageSize?.toString(),
  };
  const pollMs = report === 'real-time' && Math.max(Number(config.live?.pollInterval) || 30, 1) * 1000;
  const request = useRequest(
    (api) => readReport(api, report, asked),
    [asked, pollMs],
    () => pollMs,
  );

  function draw(answer: Report) {
    const hidesAnonymous =
      report === 'real-time' && groupBy === 'user' && config.liveEntryUsersReports === 'Authenticated';
    const rows = answer.rows.filter(({ key }) => !hidesAnonymous || key !== null);
    const shown = { panel: { ...panel, metrics }, report: { ...answer, rows }, shows };
    if (kind === 'figures') return <Figures {...shown} />;
    const hasAny = rows.some(({ values, previous }) => metrics.some((metric) => values[metric] || previous?.[metric]));
    if (!hasAny && page === 1 && sort === `-${metrics[0]}`)
      return <Empty>{t('Nothing was recorded in this period.')}</Empty>;
    if (kind === 'table')
      return (
        <>
          <Table {...shown} sort={sort} onSort={setSort} />
          <Pager list={answer} onPage={setPage} />
        </>
      );
    const Drawing = { trend: Trend, peak: Peak, funnel: Funnel, bars: Bars, ring: Ring, preview: Preview }[kind];
    return <Drawing {...shown} />;
  }
  return <Loaded request={request}>{draw}</Loaded>;
}
