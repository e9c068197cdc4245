import {
  addApp,
  appNames,
  automate,
  awaiting,
  call,
  dispatched,
  onEvent,
  op,
  runsOf,
  runSteps,
} from '../../support/automations.js';
import { AUTOMATIC, genericProfile, submitted } from '../../support/distributing.js';
import { keepHistory } from '../../support/histories.js';
import { startHttpPartner } from '../../support/http-partner.js';
import { usePlatform } from '../../support/platform.js';
import { createTemplate } from '../../support/sending.js';

const platform = usePlatform();
const post = (name, data = {}) => platform.api.post('/events', { type: `custom.${name}`, data });

test('an event starts one run if it meets the condition, and only while the automation is enabled', async () => {
  const { api } = platform;
  await automate(api, [addApp('other')], { trigger: onEvent('custom.other') });
  await platform.stopWorker();
  await post('order.paid', { total: 500, name: 'too early' });
  const automation = await automate(api, [addApp('add', '${{ event.data.name }}')], {
    trigger: onEvent('custom.order.*', 'event.data.total > parameters.least'),
    parameters: { least: 100 },
  });
  await post('order.paid', { total: 100.5, name: 'large' });
  await post('order.paid', { total: 99, name: 'small' });
  await post('refund', { total: 500, name: 'unrelated' });
  await platform.startWorker();
  await dispatched(platform, api);

  await api.patch(`/automations/${automation.id}`, { enabled: false });
  await post('order.paid', { total: 500, name: 'while disabled' });
  await api.patch(`/automations/${automation.id}`, { enabled: true });
  await dispatched(platform, api);
  const [run] = await runsOf(api, automation, 1);
  await run.until({ status: 'completed', depth: 1, event: { type: 'custom.order.paid' } });
  expect(await appNames(api)).toEqual(['large']);
});

test('a condition that fails is shown, and one that is too costly disables its automation', async () => {
  const { api } = platform;
  const automation = await automate(api, [addApp('add')], {
    trigger: onEvent('custom.*', 'event.data.text.matches("^(a+)+$")'),
  });
  const path = `/automations/${automation.id}`;
  await post('x');
  await api.until(path, {
    enabled: true,
    triggerError: { code: 'EXPRESSION_FAILED', message: expect.stringMatching(/No such key: text/) },
  });
  await post('x', { text: 'aa' });
  await post('x', { text: `${'a'.repeat(60)}!` });
  await api.until(path, { enabled: false, triggerError: { code: 'EXPRESSION_TOO_COSTLY' } });
  await runsOf(api, automation, 1);
});

describe('a wait for an event', () => {
  test('finds one that came between the trigger and the wait, but none from before', async () => {
    const { api } = platform;
    const steps = [
      awaiting('paid', 'custom.paid', { where: 'incoming.data.order == event.data.order' }),
      addApp('add', '${{ steps.paid.event.data.by }}'),
    ];
    const automation = await automate(api, steps, { trigger: onEvent('custom.ordered') });
    await platform.stopWorker();
    await post('paid', { order: 1, by: 'before' });
    await post('ordered', { order: 1 });
    await post('paid', { order: 2, by: 'another' });
    await post('paid', { order: 1, by: 'between' });
    await platform.startWorker();
    await (await runsOf(api, automation, 1))[0].until('completed');
    expect(await appNames(api)).toEqual(['between']);
  });

  test("is woken by its own entity's event, and takes each event once", async () => {
    const { api } = platform;
    const [own, other] = [await api.post('/groups', { name: 'Own' }), await api.post('/groups', { name: 'Other' })];
    const round = [
      awaiting('change', 'group.*', { entityId: '${{ input.id }}' }),
      addApp('add', '${{ steps.change.event.type }}'),
    ];
    const run = await runSteps(api, [{ name: 'twice', type: 'repeat', atMost: 2, steps: round }], {
      input: { id: own.id },
    });
    await run.waitsAt('change');
    await api.delete(`/groups/${other.id}`);
    await api.patch(`/groups/${own.id}`, { name: 'Renamed' });
    await run.until({ status: 'waiting', step: { number: 5 } });
    await api.delete(`/groups/${own.id}`);
    await run.until('completed');
    expect(await appNames(api)).toEqual(['group.updated', 'group.deleted']);
    await keepHistory('woken-by-events', platform.runOf(run));
  });

  test('passes over an event that its condition cannot judge, and says so', async () => {
    const run = await runSteps(platform.api, [awaiting('paid', 'custom.paid', { where: 'incoming.data.order == 7' })]);
    const { id } = await post('paid', {});
    await platform.api.until(`${run.path}/steps`, {
      items: [
        { status: 'waiting', error: { message: `Event ${id}: In "incoming.data.order == 7": No such key: order.` } },
      ],
    });
    await post('paid', { order: 7 });
    await run.until('completed');
    expect(await run.step('paid')).toMatchObject({ error: null, result: { event: { data: { order: 7 } } } });
  });

  test('misses none of the events that race with its start', async () => {
    const { api } = platform;
    const automation = await automate(api, [awaiting('own', 'custom.done', { where: 'incoming.data.n == input.n' })]);
    await Promise.all(
      Array.from({ length: 15 }, async (_, n) => {
        const run = await call(api, automation, { n });
        if (n % 3) await api.until(`${run.path}/steps`, { total: 1 });
        await post('done', { n });
        await run.until('completed');
        expect((await run.step('own')).result).toMatchObject({ timedOut: false, event: { data: { n } } });
      }),
    );
  });

  test('searches past more events than one turn reads', async () => {
    const { api, sql } = platform;
    const run = await runSteps(api, [awaiting('last', 'custom.tick', { where: 'incoming.data.n == 1200' })]);
    await run.waitsAt('last');
    await sql`
      insert into events (account_id, type, entity_type, data, actor_type)
      select ${api.accountId}, 'custom.tick', 'custom', jsonb_build_object('n', n), 'system' from generate_series(1, 1200) n`;
    await run.until('completed');
  });
});

describe('a loop is stopped after five runs', () => {
  async function expectStopped(automation) {
    const runs = await runsOf(platform.api, automation, 6);
    expect(runs.map(({ depth }) => depth)).toEqual([1, 2, 3, 4, 5, 6]);
    expect(runs[5]).toMatchObject({ status: 'refused', workflow: null, error: { code: 'TOO_DEEP' } });
    for (const run of runs.slice(0, 5)) await run.until('completed');
    await dispatched(platform, platform.api);
    await runsOf(platform.api, automation, 6);
  }

  test('when an automation sets itself off', async () => {
    const automation = await automate(platform.api, [addApp('again')], { trigger: onEvent('app.created') });
    await platform.api.post('/apps', { name: 'First' });
    await expectStopped(automation);
    expect(await appNames(platform.api)).toHaveLength(6);
  });

  test("when it listens for its own runs' ends", async () => {
    const { api } = platform;
    const automation = await automate(api, [addApp('again')], {
      trigger: onEvent(['custom.go', 'automationRun.completed']),
    });
    await post('go');
    await expectStopped(automation);
  });

  test('when it passes through a workflow', async () => {
    const { api, relay } = platform;
    await api.post('/users', { email: 'ana@x.test', firstName: 'Ana' });
    const body = { templateId: (await createTemplate(api)).id, userIds: ['ana@x.test'] };
    const automation = await automate(api, [op('mail', 'createBulkMessage', { body })], {
      trigger: onEvent('bulkMessage.completed'),
    });
    await api.post('/bulk-messages', body);
    await expectStopped(automation);
    expect(relay.mails).toHaveLength(6);
  });

  test('when it passes through one workflow that sets off another', async () => {
    const { api } = platform;
    const partner = await startHttpPartner();
    try {
      const distribution = await submitted(platform, await genericProfile(api, partner.actions(), AUTOMATIC));
      const rename = op('rename', 'updateEntry', {
        params: { id: '${{ event.data.entryId }}' },
        body: { name: 'Take ${{ event.id }}' },
      });
      const automation = await automate(api, [rename], {
        trigger: onEvent('entryDistribution.statusChanged', "event.data.to == 'ready'"),
      });
      await distribution.editEntry({ name: 'First' });
      await expectStopped(automation);
    } finally {
      await partner.close();
    }
  });

  test('when it calls itself', async () => {
    const { api } = platform;
    const automation = await automate(api, [
      op('again', 'startAutomationRun', { params: { id: '${{ run.automationId }}' } }),
    ]);
    await call(api, automation);
    await api.until('/automation-runs?status=failed', { items: [{ depth: 5, error: { code: 'TOO_DEEP' } }] });
    await runsOf(api, automation, 5);
  });

  test("but a person's command to that workflow starts the count anew", async () => {
    const { api, relay } = platform;
    await api.post('/users', { email: 'ana@x.test', firstName: 'Ana' });
    const body = { templateId: (await createTemplate(api)).id, userIds: ['ana@x.test'] };
    const watcher = await automate(api, [addApp('seen')], { trigger: onEvent('bulkMessage.completed') });
    relay.rules.recipient = () => '550 5.1.1 No such user';
    const run = await runSteps(api, [op('mail', 'createBulkMessage', { body })]);
    await runsOf(api, watcher, 1);
    relay.reset();
    await api.post(`/bulk-messages/${(await run.step('mail')).result.id}/retry-failed`);
    expect((await runsOf(api, watcher, 2)).map(({ depth }) => depth)).toEqual([2, 1]);
  });
});
