import { addApp, appNames, asking, automate, awaiting, runsOf, runSteps } from '../../support/automations.js';
import { eventually } from '../../support/eventually.js';
import { keepHistory } from '../../support/histories.js';
import { usePlatform } from '../../support/platform.js';

const platform = usePlatform({ timeSkipping: true });
const DAY = 86_400_000;
const inBerlin = (time) => new Date(time).toLocaleString('sv', { timeZone: 'Europe/Berlin' });

// First, while the server's clock is still the API's.
test('a schedule fires at its local time in summer and winter, follows an edit, and stops when disabled', async () => {
  const { api, clock } = platform;
  const trigger = { type: 'cron', cron: '0 9 1 1,7 *', timeZone: 'Europe/Berlin' };
  const automation = await automate(api, [addApp('add', '${{ run.scheduledAt }}')], { trigger });
  const path = `/automations/${automation.id}`;
  const itsClock = platform.runOf(automation);
  const skipToNextRun = async () => {
    const { nextRunAt } = await api.get(path);
    await eventually(async () => expect((await itsClock.query('standing')).details).toMatch(nextRunAt));
    await clock.sleep(Math.max(Date.parse(nextRunAt) - (await clock.currentTimeMs()), 0) + 1000);
  };
  for (const count of [1, 2]) {
    await skipToNextRun();
    await (await runsOf(api, automation, count)).at(-1).until('completed');
  }
  const times = await appNames(api);
  expect(times.map((time) => inBerlin(time).slice(5)).toSorted()).toEqual(['01-01 09:00:00', '07-01 09:00:00']);
  expect(times.map((time) => time.slice(11, 13)).toSorted()).toEqual(['07', '08']);

  // By the server's clock, twelve or so of these are overdue.
  await api.patch(path, { definition: { ...automation.definition, trigger: { ...trigger, cron: '30 6 15 * *' } } });
  await runsOf(api, automation, 3);
  await skipToNextRun();
  expect(inBerlin((await runsOf(api, automation, 4))[3].scheduledAt)).toMatch(/-15 06:30:00$/);

  expect(await api.patch(path, { enabled: false })).toMatchObject({ nextRunAt: null, workflow: null });
  await keepHistory('disabled', itsClock);
  await clock.sleep(60 * DAY);
  await runsOf(api, automation, 4);
});

test('an operator can stop a schedule', async () => {
  const { api } = platform;
  const automation = await automate(api, [addApp('add')], {
    trigger: { type: 'cron', cron: '@yearly', timeZone: 'UTC' },
  });
  await eventually(() => platform.runOf(automation).signal('disable'));
  await api.until(`/automations/${automation.id}`, { enabled: false, nextRunAt: null });
  await keepHistory('disabled-by-signal', platform.runOf(automation));
});

test('waits last as long as they say, and those for events and people time out', async () => {
  const { api, clock } = platform;
  await api.post('/users', { email: 'ana@x.test' });
  const day = new Date((await clock.currentTimeMs()) + 30 * DAY).toISOString().slice(0, 10);
  const run = await runSteps(
    api,
    [
      { name: 'pause', type: 'wait', for: '3d' },
      awaiting('news', 'entry.ready', { timeout: '${{ 2 }}d' }),
      asking('ask', 'ana@x.test', { timeout: '1w' }),
      { name: 'morning', type: 'wait', until: '${{ input.day }}T09:00', timeZone: 'Europe/Berlin' },
    ],
    { input: { day } },
  );
  await run.waitsAt('pause');
  await platform.runOf(run).signal('refresh');
  await clock.client.workflow.getHandle(run.workflow.id).result();

  const [pause, news, ask, morning] = await run.steps();
  const days = ({ startedAt, finishedAt }) =>
    Number(((Date.parse(finishedAt) - Date.parse(startedAt)) / DAY).toFixed(2));
  expect([pause, news, ask].map(days)).toEqual([3, 2, 7]);
  expect(news.result).toEqual({ timedOut: true, event: null });
  expect(ask.result).toMatchObject({ approved: false, status: 'timedOut' });
  expect(inBerlin(morning.finishedAt)).toMatch(`${day} 09:00`);
  await keepHistory('timed-out', platform.runOf(run));
});
