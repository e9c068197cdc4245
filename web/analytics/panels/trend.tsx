import type { ChartConfiguration } from 'chart.js';
import { useState } from 'preact/hooks';
import { Switch } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useFormats } from '../formats.js';
import { Canvas } from './chart.js';
import { Change, type Drawing } from './drawing.js';

export function Trend({ panel: { metrics }, report }: Drawing) {
  const [{ t }, formats] = [useEnvironment(), useFormats()];
  const [metric, setMetric] = useState(metrics[0] ?? 'plays');
  const [isListed, setListed] = useState(false);
  const { rows, interval, period, comparedWith } = report;
  const labels = rows.map(({ key }) => formats.bucket(key, interval));
  const isLevel = metric === 'storedBytes';

  function configure(color: (variable: string) => string): ChartConfiguration {
    const main = color('primary-main');
    const current = {
      label: comparedWith ? formats.period(period) : formats.metric(metric),
      data: rows.map(({ values }) => values[metric] ?? 0),
      borderColor: main,
      ...(isLevel
        ? { fill: true, backgroundColor: /^#\w{6}$/.test(main) ? `${main}22` : 'transparent', borderWidth: 2 }
        : { backgroundColor: main, borderRadius: 3, maxBarThickness: 36 }),
      order: 1,
    };
    const earlier = comparedWith && {
      type: 'line' as const,
      label: formats.period(comparedWith),
      data: rows.map(({ previous }) => previous?.[metric] ?? null),
      borderColor: color('tone2'),
      backgroundColor: color('tone2'),
      borderDash: [5, 4],
      borderWidth: 2,
    };
    const ticks = { color: color('tone2'), maxRotation: 0 };
    return {
      type: isLevel ? 'line' : 'bar',
      data: { labels, datasets: earlier ? [current, earlier] : [current] },
      options: {
        interaction: { mode: 'index', intersect: false },
        elements: { point: { radius: rows.length === 1 ? 4 : 0 } },
        scales: {
          x: { grid: { display: false }, border: { color: color('tone5') }, ticks: { ...ticks, autoSkipPadding: 24 } },
          y: {
            beginAtZero: true,
            grid: { color: color('tone7') },
            border: { display: false },
            ticks: { ...ticks, precision: 0, maxTicksLimit: 5, callback: (it) => formats.value(metric, Number(it)) },
          },
        },
        plugins: {
          tooltip: { callbacks: { label: (it) => `${it.dataset.label}: ${formats.value(metric, Number(it.raw))}` } },
        },
      },
    };
  }

  return (
    <>
      {metrics.length > 1 && (
        <Switch
          label={t('Over time')}
          value={metric}
          options={metrics.map((it) => [it, formats.metric(it)])}
          onChange={setMetric}
        />
      )}
      <Canvas label={formats.metric(metric)} class="chart" configure={configure} inputs={[metric, report]} />
      {comparedWith && (
        <p class="row small muted legend">
          <span>
            <i style={{ background: 'var(--primary-main)' }} /> {formats.period(period)}
          </span>
          <span>
            <i style={{ background: 'var(--tone2)' }} /> {formats.period(comparedWith)}
          </span>
        </p>
      )}
      <details onToggle={(event) => setListed(event.currentTarget.open)}>
        <summary class="muted small">{t('Show as a table')}</summary>
        {isListed && (
          <table>
            <tbody>
              {rows.map((row, index) => (
                <tr key={row.key}>
                  <th scope="row">{labels[index]}</th>
                  <td class="amount">
                    {formats.value(metric, row.values[metric])}
                    <Change row={row} metric={metric} />
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </details>
    </>
  );
}
