import type { ComponentChildren } from 'preact';
import type { Panel } from '../dashboards/dashboard.js';
import { useFormats } from '../formats.js';
import type { Metric } from '../names.js';
import type { Report, Row } from '../reports.js';

export interface Drawing {
  panel: Panel;
  report: Report;
  shows: (part: string) => boolean;
}

/** How a value differs from that of the period which it is compared with. */
export function Change({ row, metric }: { row: Row | undefined; metric: Metric }) {
  const formats = useFormats();
  if (!row?.previous) return null;
  const [now = 0, before = 0] = [row.values[metric], row.previous[metric]];
  return (
    <span class="change number">
      {before ? formats.percent(now / before - 1, { signDisplay: 'exceptZero' }) : '–'} ({formats.value(metric, before)}
      )
    </span>
  );
}

/** A line of a bar chart. `share` is of the longest. */
export function Bar({
  label,
  share,
  children,
}: {
  label: ComponentChildren;
  share: number;
  children: ComponentChildren;
}) {
  return (
    <li>
      <span class="name">{label}</span>
      <span class="amount">{children}</span>
      <span class="track">
        <span style={{ width: `${100 * (share || 0)}%` }} />
      </span>
    </li>
  );
}
