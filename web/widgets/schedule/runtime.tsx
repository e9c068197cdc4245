import { useMemo, useState } from 'preact/hooks';
import type { Output } from '../../../api/client.js';
import { SearchBox, Select, Switch } from '../../ui/controls.js';
import { useEnvironment } from '../../ui/environment.js';
import { useAction, useRequest } from '../../ui/requests.js';
import { Empty, Failure, Loaded } from '../../ui/states.js';
import { defineWidget, isPerson, type ViewProps } from '../widget.js';
import styles from './schedule.css';
import { TalkCard, type Slot } from './talk-card.js';

const REFRESH_MS = 5 * 60_000;

function View({ settings }: ViewProps<{ conferenceId?: string }>) {
  const { conferenceId } = settings;
  const schedule = useRequest(
    (api) => api('GET /schedule', { query: { conferenceId } }),
    [conferenceId],
    () => REFRESH_MS,
  );
  return (
    <div class="schedule stack padded">
      <Loaded request={schedule}>{(data) => <Programme data={data} mayFollow={isPerson(settings)} />}</Loaded>
    </div>
  );
}

const folded = (text: string) => text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
const wordsOf = ({ talk }: Slot) =>
  folded(
    [talk?.title, talk?.topic, talk?.shortSummary, ...(talk?.speakers ?? []).map(({ fullName }) => fullName)].join(' '),
  );

function Programme({
  data: { conference, tracks, schedule, files },
  mayFollow,
}: {
  data: Output<'GET /schedule'>;
  mayFollow: boolean;
}) {
  const [{ t, locale }, following] = [useEnvironment(), useAction()];
  const [timeZone, setTimeZone] = useState(conference.timeZone);
  const [chosenDay, setDay] = useState('');
  const [trackId, setTrack] = useState('');
  const [typed, setTyped] = useState('');
  const followed = useRequest(
    async (api) =>
      mayFollow
        ? (await api('GET /schedule/following', { query: { conferenceId: conference.id, pageSize: 1000 } })).items
        : [],
    [mayFollow, conference.id],
  );
  const [dayOf, clockOf] = useMemo(() => {
    const formats = [{ weekday: 'short', day: 'numeric', month: 'short' }, { timeStyle: 'short' }] as const;
    return formats
      .map((format) => new Intl.DateTimeFormat(locale, { ...format, timeZone }))
      .map((format) => (time: string) => format.format(new Date(time)));
  }, [locale, timeZone]) as [(time: string) => string, (time: string) => string];

  const slots = schedule.flatMap((day) => day.slots);
  if (slots.length === 0) return <Empty>{t('The schedule is not published yet.')}</Empty>;
  const days = [...new Set(slots.map(({ startsAt }) => dayOf(startsAt)))];
  const day = [chosenDay, dayOf(new Date().toISOString())].find((it) => days.includes(it)) ?? days[0] ?? '';
  const sought = folded(typed).split(/\s+/).filter(Boolean);
  // A search looks through all days.
  const shown = slots.filter(
    (slot) =>
      (!trackId || slot.trackId === trackId) &&
      (sought.length > 0 ? sought.every((word) => wordsOf(slot).includes(word)) : dayOf(slot.startsAt) === day),
  );
  const zones = [...new Set([conference.timeZone, new Intl.DateTimeFormat().resolvedOptions().timeZone])];

  function followingOf({ talk }: Slot) {
    if (!talk || !mayFollow) return undefined;
    const isOn = followed.data?.some(({ talkId }) => talkId === talk.id) ?? false;
    const route = isOn ? 'DELETE /talks/{id}/follow' : 'PUT /talks/{id}/follow';
    return {
      isOn,
      toggle: () => following.run((api) => api(route, { params: { id: talk.id } }).then(followed.reload)),
    };
  }

  return (
    <>
      <div class="row spread">
        <h2 class="prose">
          <bdi>{conference.name}</bdi>
        </h2>
        <a href={files.iCalendar}>{t('Add to a calendar')}</a>
      </div>
      {days.length > 1 && (
        <Switch
          label={t('Day')}
          value={sought.length > 0 ? '' : day}
          onChange={(it) => (setDay(it), setTyped(''))}
          options={days.map((it) => [it, it])}
        />
      )}
      <div class="row">
        <SearchBox label={t('Search')} value={typed} onInput={setTyped} />
        <Select
          label={t('Room')}
          value={trackId}
          onChange={setTrack}
          options={[['', t('All rooms')], ...tracks.map(({ id, name }) => [id, name] as const)]}
        />
        <Select
          label={t('Time zone')}
          value={timeZone}
          onChange={setTimeZone}
          options={zones.map((it) => [it, it.replaceAll('_', ' ')])}
        />
      </div>
      <Failure error={following.error} />
      {shown.length === 0 && <Empty>{t('Nothing matches.')}</Empty>}
      {[...new Set(shown.map(({ startsAt }) => startsAt))].map((start) => (
        <section key={start} class="hour">
          <h3>
            <span class="number small">{clockOf(start)}</span>
            {(sought.length > 0 || days.length === 1) && <div class="muted small">{dayOf(start)}</div>}
          </h3>
          <div class="talks">
            {shown
              .filter(({ startsAt }) => startsAt === start)
              .map((slot) => (
                <TalkCard key={slot.id} slot={slot} until={clockOf(slot.endsAt)} following={followingOf(slot)} />
              ))}
          </div>
        </section>
      ))}
    </>
  );
}

export default defineWidget({ View, styles, settingsSchema: { properties: { conferenceId: { type: 'string' } } } });
