import type { ComponentChildren } from 'preact';
import { useState } from 'preact/hooks';
import type { Output } from '../../api/client.js';
import { useEnvironment } from '../ui/environment.js';
import { clockOf } from '../ui/format.js';
import { useRequest } from '../ui/requests.js';
import { Empty, Loaded } from '../ui/states.js';
import type { Config } from './config.js';
import { useAnalytics } from './context.js';
import type { Dashboard } from './dashboards/dashboard.js';
import { DRILL_DOWNS } from './dashboards/drill-downs.js';
import { OVERVIEWS } from './dashboards/overviews.js';
import { DatePicker } from './date-picker.js';
import { ExportDialog, ExportPage } from './exporting.js';
import { useFormats, useTimeZone } from './formats.js';
import { PanelCard } from './panels/panel.js';
import { choicesFor, RefineDialog } from './refining.js';
import { readReport } from './reports.js';
import { given, withDashes, type Parameters, type Route } from './routes.js';
import { partAt } from './views-config.js';

const DASHBOARDS = new Map(Object.entries({ ...OVERVIEWS, ...DRILL_DOWNS }));
const SUBJECT_FILTERS = {
  entryId: 'entryIds',
  categoryId: 'categoryIds',
  userId: 'userIds',
  conferenceId: 'conferenceId',
};

export function View() {
  const [{ t }, { route }] = [useEnvironment(), useAnalytics().place];
  const dashboard = DASHBOARDS.get(route.view);
  if (route.view === 'export') return <ExportPage id={route.id} />;
  if (!dashboard) return <Note>{t('There is no such view.')}</Note>;
  if (dashboard.subject && !route.id) return <Note>{t('This view needs an id.')}</Note>;
  return <DashboardView dashboard={dashboard} />;
}

const Note = ({ children }: { children: ComponentChildren }) => (
  <div class="card">
    <Empty>{children}</Empty>
  </div>
);

/** What the host has narrowed the analytics to. */
function hostFiltersOf({ predefinedFilter, customData }: Config, route: Route): Parameters {
  return given({
    ownerIds: predefinedFilter?.ownerIdsIn,
    conferenceId: route.eventId ?? customData?.eventId,
    eventCategory: customData?.eventContentCategoryFullName,
    eventSessionIds: String(customData?.eventSessionEntries ?? '')
      .split(',')
      .map(withDashes)
      .filter(Boolean),
  });
}

function DashboardView({ dashboard }: { dashboard: Dashboard }) {
  const [{ t }, { config, place, embedding }] = [useEnvironment(), useAnalytics()];
  const [formats, timeZone] = [useFormats(), useTimeZone()];
  const [dialog, setDialog] = useState<'refine' | 'export'>();
  const { route, dates, refinements } = place;
  const { subject, isRecent, note } = dashboard;
  const shows = (part: string) => partAt(config.viewsConfig, `${dashboard.part}.${part}`) !== null;
  const fixed: Parameters = {
    ...hostFiltersOf(config, route),
    ...(subject && { [SUBJECT_FILTERS[subject]]: route.id }),
    timeZone,
  };
  // What somebody else owns is outside an owner's analytics.
  const isWithin = (ownerId: string | undefined) => !ownerId || (fixed.ownerIds?.split(',').includes(ownerId) ?? true);
  const panels = dashboard.panels.filter(({ part, filters }) => shows(part) && isWithin(filters?.(route).ownerIds));
  const hasPanels = dashboard.panels.length > 0;

  const about = useRequest(
    async (api) => (subject ? api('GET /analytics/subject', { query: { [subject]: route.id } }) : null),
    [],
  );
  // The server turns a preset into days once, so that every panel is about the same ones.
  const times = useRequest(
    async (api) =>
      isRecent || !hasPanels ? null : readReport(api, 'playback', { ...fixed, ...dates, metrics: 'plays' }),
    [fixed, dates],
  );
  const { period, comparedWith } = times.data ?? {};
  const query = { ...refinements, ...fixed, dateFrom: period?.from, dateTo: period?.to, compareTo: dates.compareTo };
  const choices = choicesFor(dashboard, shows).filter(({ filter }) => !(filter in fixed));
  const refined = Object.keys(refinements).length;
  const close = () => setDialog(undefined);

  return (
    <>
      <header class="heading">
        <div class="stack tight grow">
          {(subject ?? !hasPanels) && shows('backBtn') && (
            <button type="button" class="link small" onClick={() => embedding.goBack()}>
              <span aria-hidden="true">←</span> {t('Back')}
            </button>
          )}
          {shows('title') && <h1 dir="auto">{about.data?.name ?? t(dashboard.title)}</h1>}
          {about.data && ['details', 'userDetails'].every(shows) && (
            <Details kind={t(dashboard.title)} subject={about.data} hasAll={['allDetails', 'owner'].every(shows)} />
          )}
          <p class="muted small period">
            {isRecent ? t('Last 30 minutes') : period && formats.period(period)}
            {comparedWith && ` · ${t('Compared with {period}', { period: formats.period(comparedWith) })}`}
          </p>
        </div>
        {hasPanels && (
          <div class="row">
            {!isRecent && <DatePicker dashboard={dashboard} period={period} />}
            {choices.length > 0 && (
              <button type="button" class={refined ? 'primary' : ''} onClick={() => setDialog('refine')}>
                {t('Filter')}
                {refined > 0 && ` (${refined})`}
              </button>
            )}
            {shows('export') && shows('download') && (
              <button type="button" disabled={times.data === undefined} onClick={() => setDialog('export')}>
                {t('Export')}
              </button>
            )}
          </div>
        )}
      </header>
      {config.multiAccount && (
        <p class="notice small">{t('Callboard has no sub-accounts. These figures are of one account.')}</p>
      )}
      {note && (hasPanels ? <p class="notice small">{t(note)}</p> : <Note>{t(note)}</Note>)}
      <Loaded request={about}>
        {(found) => (
          <Loaded request={times}>
            {() => (
              <div class="panels">
                {panels
                  .filter(({ kind }) => kind !== 'preview' || found?.isPlayable)
                  .map((panel) => (
                    <PanelCard
                      key={dashboard.panels.indexOf(panel)}
                      panel={panel}
                      query={{ ...query, ...panel.filters?.(route) }}
                      shows={shows}
                    />
                  ))}
              </div>
            )}
          </Loaded>
        )}
      </Loaded>
      {dialog === 'refine' && <RefineDialog choices={choices} query={{ ...fixed, ...dates }} onClose={close} />}
      {dialog === 'export' && <ExportDialog panels={panels} query={query} onClose={close} />}
    </>
  );
}

function Details({
  kind,
  subject,
  hasAll,
}: {
  kind: string;
  subject: Output<'GET /analytics/subject'>;
  hasAll: boolean;
}) {
  const details = hasAll ? [...subject.details, ...(subject.duration ? [clockOf(subject.duration)] : [])] : [];
  return <p class="muted prose">{[kind, ...details].join(' · ')}</p>;
}
