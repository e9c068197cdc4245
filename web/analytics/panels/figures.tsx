import { useFormats } from '../formats.js';
import { Bar, Change, type Drawing } from './drawing.js';

export function Figures({
  panel,
  report: {
    rows: [row],
  },
}: Drawing) {
  const formats = useFormats();
  return (
    <dl class="figures">
      {panel.metrics.map((metric) => (
        <div key={metric} class="card" data-metric={metric}>
          <dt class="muted small">{formats.metric(metric)}</dt>
          <dd class="figure number">{formats.value(metric, row?.values[metric])}</dd>
          {row?.previous && (
            <dd>
              <Change row={row} metric={metric} />
            </dd>
          )}
        </div>
      ))}
    </dl>
  );
}

/** The bucket in which the first metric is highest. */
export function Peak({ panel: { metrics }, report: { rows, interval } }: Drawing) {
  const [formats, [first = 'plays']] = [useFormats(), metrics];
  const best = rows.reduce((high, row) => ((row.values[first] ?? 0) > (high.values[first] ?? 0) ? row : high));
  return (
    <>
      <p class="figure">{formats.bucket(best.key, interval)}</p>
      <dl class="stack tight">
        {metrics.map((metric) => (
          <div key={metric} class="row spread">
            <dt class="muted">{formats.metric(metric)}</dt>
            <dd class="number">{formats.value(metric, best.values[metric])}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

export function Funnel({
  panel: { metrics },
  report: {
    rows: [row],
  },
}: Drawing) {
  const formats = useFormats();
  const amounts = metrics.map((metric) => row?.values[metric] ?? 0);
  return (
    <ol class="bars">
      {metrics.map((metric, index) => {
        const share = (amounts[index] ?? 0) / Math.max(...amounts, 1);
        return (
          <Bar key={metric} label={formats.metric(metric)} share={share}>
            {formats.value(metric, amounts[index])} <span class="muted small">· {formats.percent(share)}</span>
            <Change row={row} metric={metric} />
          </Bar>
        );
      })}
    </ol>
  );
}
