import { useState } from 'preact/hooks';
import { Field, Form, Select } from '../ui/controls.js';
import { useEnvironment } from '../ui/environment.js';
import { useAction } from '../ui/requests.js';
import { useAnalytics } from './context.js';
import type { Dashboard } from './dashboards/dashboard.js';
import { Dialog } from './dialog.js';
import { COMPARISONS, PRESETS } from './names.js';
import type { Report } from './reports.js';

interface Props {
  dashboard: Dashboard;
  period: Report['period'] | undefined;
}

export function DatePicker({ dashboard: { subject }, period }: Props) {
  const [{ t }, { place, embedding }] = [useEnvironment(), useAnalytics()];
  const [isChoosing, setChoosing] = useState(false);
  const { dateBy = 'chosen', compareTo = '' } = place.dates;
  const hasBroadcasts = subject === 'entryId' || subject === 'conferenceId';
  const presets = Object.entries(PRESETS).filter(([it]) => hasBroadcasts || it === dateBy || !it.endsWith('Broadcast'));
  const translated = (options: string[][]) => options.map(([value = '', text = '']) => [value, t(text)] as const);

  return (
    <>
      <Select
        label={t('Period')}
        value={dateBy}
        options={translated([
          ...presets,
          ...(dateBy in PRESETS ? [] : [[dateBy, 'Custom range']]),
          ['choose', 'Choose dates…'],
        ])}
        onChange={(next) => (next === 'choose' ? setChoosing(true) : embedding.filter({ dateBy: next, compareTo }))}
      />
      <Select
        label={t('Comparison')}
        value={compareTo}
        options={translated([
          ...Object.entries(COMPARISONS),
          ...(compareTo in COMPARISONS ? [] : [[compareTo, 'Custom range']]),
        ])}
        onChange={(next) => embedding.filter({ compareTo: next })}
      />
      {isChoosing && <RangeDialog period={period} onClose={() => setChoosing(false)} />}
    </>
  );
}

function RangeDialog({ period, onClose }: Pick<Props, 'period'> & { onClose: () => void }) {
  const [{ t }, { place, embedding }, action] = [useEnvironment(), useAnalytics(), useAction()];
  const [from, setFrom] = useState(period?.from);
  const { compareTo = '' } = place.dates;
  const [named, day] = compareTo in COMPARISONS ? [compareTo, ''] : ['', compareTo];

  async function apply(fields: Record<string, string>): Promise<void> {
    embedding.filter({ ...fields, compareTo: fields.compareTo || named });
    onClose();
  }
  return (
    <Dialog title={t('Custom range')} onClose={onClose}>
      <Form action={action} submitLabel={t('Apply')} onSubmit={apply} onCancel={onClose}>
        <Field label={t('First day')}>
          <input
            type="date"
            name="dateFrom"
            required
            defaultValue={period?.from}
            onInput={(event) => setFrom(event.currentTarget.value)}
          />
        </Field>
        <Field label={t('Last day')}>
          <input type="date" name="dateTo" required defaultValue={period?.to} min={from} />
        </Field>
        <Field label={t('Compare with the period that begins on')}>
          <input type="date" name="compareTo" defaultValue={day} />
        </Field>
      </Form>
    </Dialog>
  );
}
