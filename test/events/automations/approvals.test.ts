import { addApp, appNames, asking, pendingApproval, runSteps } from '../../support/automations.js';
import { keepHistory } from '../../support/histories.js';
import { expectProblem } from '../../support/http-client.js';
import { mailTo } from '../../support/moderation-tasks.js';
import { signUp } from '../../support/people.js';
import { usePlatform } from '../../support/platform.js';

const platform = usePlatform();

async function asked() {
  const [ana, bo] = [await signUp(platform, 'ana@x.test', []), await signUp(platform, 'bo@x.test', [])];
  const run = await runSteps(
    platform.api,
    [
      asking('ask', ['ana@x.test', bo.id, 'gone@x.test'], { title: 'Publish ${{ input.name }}?' }),
      addApp('note', '${{ steps.ask.approved }} ${{ steps.ask.status }} ${{ steps.ask.comment }}'),
    ],
    { input: { name: '<b>Keynote</b>' } },
  );
  return { ana, bo, run, approval: await pendingApproval(ana) };
}

test('approvers are notified, and the first answer counts', async () => {
  const { ana, bo, run, approval } = await asked();
  expect((await bo.get('/communications/notifications')).items).toMatchObject([
    { title: 'Publish <b>Keynote</b>?', actionRequired: true, actionUrl: expect.stringContaining(approval.id) },
  ]);
  expect((await mailTo(platform.relay, 'ana@x.test', /Publish/)).text).toContain(approval.id);

  const path = `/approvals/${approval.id}/answer`;
  expect(await ana.post(path, { approve: true, comment: 'Fine' })).toMatchObject({
    status: 'approved',
    answeredBy: ana.id,
  });
  expectProblem(await bo.request('POST', path, { body: { approve: false } }), 409, 'WRONG_STATE');
  await run.until('completed');
  expect(await appNames(platform.api)).toEqual(['true approved Fine']);
  await keepHistory('approved', platform.runOf(run));
});

test.each([
  ['approve', 'true approved'],
  ['reject', 'false rejected'],
])('the signal %s in the Temporal UI answers it', async (signal, note) => {
  const { run, approval } = await asked();
  await platform.runOf(run).signal(signal);
  await run.until('completed');
  expect(await appNames(platform.api)).toEqual([note]);
  expect((await platform.api.get(`/audit-log?entityId=${approval.id}`)).items[0].actorType).toBe('operator');
  await keepHistory(`signal-${signal}`, platform.runOf(run));
});

test("the notification's page asks, and only its form answers", async () => {
  const { ana, run } = await asked();
  const [{ actionUrl }] = (await ana.get('/communications/notifications')).items;
  const open = (options: any = {}) =>
    fetch(actionUrl, {
      redirect: 'manual',
      ...options,
      headers: { authorization: `Bearer ${ana.accessToken}`, origin: platform.url },
    });
  expect((await fetch(actionUrl, { redirect: 'manual' })).headers.get('location')).toMatch(/^\/login\?/);
  expect(await (await open()).text()).toMatch(/Publish &\S+Keynote.*Approve.*Reject/s);
  await run.waitsAt('ask');

  await open({ method: 'POST', body: new URLSearchParams({ approve: 'false', comment: 'Too long' }) });
  await run.until('completed');
  expect(await appNames(platform.api)).toEqual(['false rejected Too long']);
  expect(await (await open()).text()).toMatch('This was rejected.');
});
