import { Field, Form } from '../ui/controls.js';
import { useEnvironment } from '../ui/environment.js';
import { useAction, useRequest } from '../ui/requests.js';
import { Loaded } from '../ui/states.js';
import { useAnalytics } from './context.js';
import type { Dashboard } from './dashboards/dashboard.js';
import { Dialog } from './dialog.js';
import { useFormats } from './formats.js';
import { DIMENSIONS, type Dimension } from './names.js';
import { queryFor, readReport, type Row } from './reports.js';
import type { Parameters } from './routes.js';
import { defaultViewsConfig, partAt } from './views-config.js';

interface Choice {
  filter: string;
  groupBy: Dimension;
  /** Whether its options are those of the period's viewers, and not those of all entries. */
  ofViewers?: true;
}

/** By their keys in `refineFilter`. */
const CHOICES: Record<string, Choice> = {
  mediaType: { filter: 'mediaTypes', groupBy: 'mediaType' },
  entrySource: { filter: 'sources', groupBy: 'source' },
  tags: { filter: 'tags', groupBy: 'tag' },
  owners: { filter: 'ownerIds', groupBy: 'owner' },
  categories: { filter: 'categoryIds', groupBy: 'category' },
  domains: { filter: 'domains', groupBy: 'domain', ofViewers: true },
  geo: { filter: 'countries', groupBy: 'country', ofViewers: true },
};
const VIEWER: Choice = { filter: 'userIds', groupBy: 'user', ofViewers: true };

export function choicesFor({ part, userFilter, panels }: Dashboard, shows: (part: string) => boolean): Choice[] {
  const offered = Object.keys(partAt(defaultViewsConfig(), `${part}.refineFilter`) ?? {});
  return [
    ...offered.flatMap((name) => (shows(`refineFilter.${name}`) && CHOICES[name]) || []),
    ...(userFilter && shows(userFilter) && shows('refineFilter') ? [VIEWER] : []),
  ].filter(({ filter }) => panels.some(({ report }) => filter in queryFor(report, { [filter]: 'any' })));
}

export function RefineDialog({
  choices,
  query,
  onClose,
}: {
  choices: Choice[];
  query: Parameters;
  onClose: () => void;
}) {
  const [{ t }, { place, embedding }] = [useEnvironment(), useAnalytics()];
  const [formats, action] = [useFormats(), useAction()];
  const options = useRequest(
    (api) =>
      Promise.all(
        choices.map(async ({ groupBy, ofViewers }) => {
          const asked = { ...query, groupBy, compareTo: '', pageSize: '200' };
          const { rows } = await (ofViewers
            ? readReport(api, 'playback', { ...asked, metrics: 'plays' })
            : readReport(api, 'contributions', { ...asked, dateBy: '', dateFrom: '1971-01-01', dateTo: '' }));
          return rows.filter(({ key }) => key !== null);
        }),
      ),
    [],
  );
  async function apply(fields: Parameters): Promise<void> {
    embedding.filter(fields);
    onClose();
  }

  function selectOf({ filter, groupBy }: Choice, found: Pick<Row, 'key' | 'label'>[] = []) {
    const chosen = place.refinements[filter];
    const rows = !chosen || found.some(({ key }) => key === chosen) ? found : [{ key: chosen, label: null }, ...found];
    return (
      <Field key={filter} label={t(DIMENSIONS[groupBy])}>
        <select name={filter}>
          <option value="">{t('All')}</option>
          {rows.map((row) => (
            <option key={row.key} value={row.key ?? ''} selected={row.key === chosen}>
              {formats.group(groupBy, row)}
            </option>
          ))}
        </select>
      </Field>
    );
  }
  return (
    <Dialog title={t('Filter')} onClose={onClose}>
      <Form action={action} submitLabel={t('Apply')} onSubmit={apply} onCancel={onClose}>
        <Loaded request={options}>
          {(found) => <div class="pairs">{choices.map((choice, index) => selectOf(choice, found[index]))}</div>}
        </Loaded>
      </Form>
    </Dialog>
  );
}
