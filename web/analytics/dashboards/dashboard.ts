// A dashboard is data: a list of panels, each one question to a report.
import type { Dimension, Metric } from '../names.js';
import type { ReportName } from '../reports.js';
import type { LinkedView, Parameters, Route } from '../routes.js';

export interface Panel {
  /** Its key in the dashboard's part of `viewsConfig`. */
  part: string;
  kind: 'figures' | 'trend' | 'peak' | 'funnel' | 'bars' | 'ring' | 'table' | 'preview';
  report: ReportName;
  groupBy?: Dimension;
  metrics: Metric[];
  /** By default the name of what it is grouped by. */
  title?: string;
  width: 'third' | 'half' | 'full';
  rows?: number;
  /** Laid over the view's own. */
  filters?: (route: Route) => Parameters;
  /** Where its entries lead, if not to their usual view. */
  entryView?: LinkedView;
}

export interface Dashboard {
  title: string;
  /** Its path in `viewsConfig`. */
  part: string;
  /** For a drill-down: the parameter of `/analytics/subject` that the route's id is. */
  subject?: 'entryId' | 'categoryId' | 'userId' | 'conferenceId';
  isRecent?: true;
  /** Says what Callboard does not have. */
  note?: string;
  /** The part that lets a reader choose one viewer. */
  userFilter?: string;
  panels: Panel[];
}

const whole =
  (kind: Panel['kind'], usual: Partial<Panel>) =>
  (part: string, metrics: Metric[], more?: Partial<Panel>): Panel => ({
    part,
    kind,
    report: 'playback',
    metrics,
    width: 'full',
    ...usual,
    ...more,
  });
const grouped =
  (kind: Panel['kind'], usual: Partial<Panel>) =>
  (part: string, groupBy: Dimension, metrics: Metric[] = ['plays'], more?: Partial<Panel>): Panel =>
    whole(kind, { ...usual, groupBy })(part, metrics, more);

export const figures = whole('figures', {});
export const trend = whole('trend', { groupBy: 'time', title: 'Over time' });
export const peak = whole('peak', { groupBy: 'time', title: 'Peak', width: 'third' });
export const funnel = whole('funnel', { width: 'half' });
export const preview = (part: string) => whole('preview', { title: 'Preview', width: 'half' })(part, []);
export const bars = grouped('bars', { width: 'half', rows: 6 });
export const ring = grouped('ring', { width: 'half', rows: 6 });
export const table = grouped('table', { rows: 10 });

export const from = (report: ReportName, ...panels: Panel[]) => panels.map((panel) => ({ ...panel, report }));

export const VIEWING: Metric[] = ['plays', 'viewers', 'minutesViewed', 'completion'];
export const playThrough = (part: string) =>
  funnel(part, ['impressions', 'plays', 'reached25', 'reached50', 'reached75', 'reached100'], {
    title: 'How far viewers get',
  });
