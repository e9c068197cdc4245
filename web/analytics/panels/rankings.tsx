import type { ChartConfiguration } from 'chart.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAnalytics } from '../context.js';
import { useFormats } from '../formats.js';
import { DIMENSIONS } from '../names.js';
import type { Row } from '../reports.js';
import { linkTo, type LinkedView } from '../routes.js';
import { Canvas } from './chart.js';
import { Bar, Change, type Drawing } from './drawing.js';

const RING_COLORS = ['primary-main', 'secondary-light', 'warning-main', 'danger-main', 'violet', 'tone3'];

/** A group's name, and a link if it has a view of its own that the host allows. */
function Name({ panel: { groupBy = 'entry', part, entryView = 'entry' }, shows, row }: Drawing & { row: Row }) {
  const [{ config, place, embedding }, formats] = [useAnalytics(), useFormats()];
  const allows = (kind: string) => [`${kind}Drilldown`, `${part}.${kind}Drilldown`, `${part}.${kind}Link`].every(shows);
  const user = allows('user') && !config.customData?.disableUserDrilldown && 'user';
  const views: Partial<Record<string, LinkedView | false>> = {
    entry: allows('entry') && entryView,
    category: 'category',
    user,
    owner: user,
  };
  const [view, { key }, name] = [views[groupBy], row, <bdi>{formats.group(groupBy, row)}</bdi>];
  if (!view || key === null || key === place.route.id) return name;
  const eventId = place.route.view === 'event' ? place.route.id : undefined;
  return (
    <button type="button" class="link" onClick={() => embedding.drillDown(linkTo(view, key, place.dates, eventId))}>
      {name}
    </button>
  );
}

export function Bars(drawing: Drawing) {
  const [formats, [metric = 'plays'], { rows }] = [useFormats(), drawing.panel.metrics, drawing.report];
  const longest = rows[0]?.values[metric] ?? 1;
  return (
    <ol class="bars">
      {rows.map((row) => (
        <Bar key={row.key} label={<Name {...drawing} row={row} />} share={(row.values[metric] ?? 0) / longest}>
          {formats.value(metric, row.values[metric])}
          <Change row={row} metric={metric} />
        </Bar>
      ))}
    </ol>
  );
}

export function Ring({
  panel: {
    metrics: [metric = 'plays'],
    groupBy = 'entry',
  },
  report: { rows },
}: Drawing) {
  const [{ t }, formats] = [useEnvironment(), useFormats()];
  const sumOf = (some: Row[]) => some.reduce((sum, { values }) => sum + (values[metric] ?? 0), 0);
  const named = rows.length > RING_COLORS.length ? rows.slice(0, RING_COLORS.length - 1) : rows;
  const parts: { name: string; amount: number; row?: Row }[] = [
    ...named.map((row) => ({ name: formats.group(groupBy, row), amount: sumOf([row]), row })),
    ...(named === rows ? [] : [{ name: t('Other'), amount: sumOf(rows.slice(named.length)) }]),
  ];
  const configure = (color: (variable: string) => string): ChartConfiguration<'doughnut'> => ({
    type: 'doughnut',
    data: {
      labels: parts.map(({ name }) => name),
      datasets: [
        {
          data: parts.map(({ amount }) => amount),
          backgroundColor: RING_COLORS.map(color),
          borderColor: color('surfaces-paper'),
        },
      ],
    },
    options: { cutout: '62%', events: [] },
  });
  return (
    <div class="ring">
      <Canvas label={formats.metric(metric)} class="doughnut" configure={configure} inputs={parts} />
      <ol class="legend">
        {parts.map(({ name, amount, row }, index) => (
          <li key={index}>
            <i style={{ background: `var(--${RING_COLORS[index]})` }} />
            <bdi class="name">{name}</bdi>
            <span class="amount">
              {formats.value(metric, amount)} <span class="muted small">· {formats.percent(amount / sumOf(rows))}</span>
              <Change row={row} metric={metric} />
            </span>
          </li>
        ))}
      </ol>
    </div>
  );
}

export function Table({ sort, onSort, ...drawing }: Drawing & { sort: string; onSort: (sort: string) => void }) {
  const [{ t }, formats] = [useEnvironment(), useFormats()];
  const { metrics, groupBy = 'entry' } = drawing.panel;
  const orderOf = (metric: string) =>
    sort === metric ? 'ascending' : sort === `-${metric}` ? 'descending' : undefined;
  return (
    <div class="scrolls">
      <table class="ranking">
        <thead>
          <tr>
            <th scope="col">
              <span class="unseen">{t(DIMENSIONS[groupBy])}</span>
            </th>
            {metrics.map((metric) => (
              <th key={metric} scope="col" aria-sort={orderOf(metric)}>
                <button type="button" onClick={() => onSort(sort === `-${metric}` ? metric : `-${metric}`)}>
                  {formats.metric(metric)}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {drawing.report.rows.map((row) => (
            <tr key={row.key}>
              <td class="name">
                <Name {...drawing} row={row} />
              </td>
              {metrics.map((metric) => (
                <td key={metric} class="amount">
                  {formats.value(metric, row.values[metric])}
                  <Change row={row} metric={metric} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
