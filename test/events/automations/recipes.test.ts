import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PACKAGE_ROOT } from '../../../runtime/package-paths.js';
import { call, pendingApproval, runsOf } from '../../support/automations.js';
import { genericProfile } from '../../support/distributing.js';
import { eventually } from '../../support/eventually.js';
import { keepHistory } from '../../support/histories.js';
import { expectProblem } from '../../support/http-client.js';
import { startHttpPartner } from '../../support/http-partner.js';
import { linksOf } from '../../support/mail-links.js';
import { CARD_CAPTIONS, mailTo, srtOf } from '../../support/moderation-tasks.js';
import { signUp, visitorOf } from '../../support/people.js';
import { usePlatform } from '../../support/platform.js';
import { sampleVideo } from '../../support/sample-media.js';
import { importFile, listOf } from '../../support/sending.js';

const platform = usePlatform({ timeSkipping: true });
const DAY = 86_400_000;
const fromRecipe = (recipe, parameters = {}, api = platform.api) =>
  api.post('/automations/from-recipe', { recipe, parameters });
const mailsLike = async (address, subject) =>
  (await platform.relay.mailsTo(address)).filter((mail) => subject.test(mail.subject));

/** Only once the run's timer is set, or the time would pass before its wait began. */
async function skip(run, step, days) {
  await eventually(async () =>
    expect((await platform.runOf(run).query('standing')).details).toMatch(`${step}: waiting`),
  );
  await platform.clock.sleep(days * DAY);
}

test('the recipes are listed with their parameters, which the manual names', async () => {
  const { items } = await platform.api.get('/automation-recipes');
  expect(items.map(({ id }) => id)).toEqual(['chase-slides', 'invite-and-remind', 'review-and-publish']);
  const manual = readFileSync(join(PACKAGE_ROOT, 'docs/automations.md'), 'utf8');
  const names = items.flatMap(({ id, parameters }) => [id, ...Object.keys(parameters.properties)]);
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test('wrong parameters are refused, and leave no template behind', async () => {
  const { api } = platform;
  const attempt = (recipe, parameters) =>
    api.request('POST', '/automations/from-recipe', { body: { recipe, parameters } });
  expectProblem(await attempt('review-and-publish', {}), 400, 'VALIDATION_FAILED', /parameters.distributionProfileId/);
  expectProblem(await attempt('chase-slides', { every: 'week' }), 400, 'VALIDATION_FAILED', /Give a duration/);
  expect((await api.get('/email-templates')).total).toBe(0);
});

describe('review-and-publish', () => {
  let partner;
  beforeAll(async () => void (partner = await startHttpPartner()));
  afterAll(() => partner.close());

  async function uploaded(captions, parameters = {}) {
    const { api } = platform;
    partner.reset();
    const [owner, approver] = [
      await signUp(platform, 'owner@x.test', ['contributor']),
      await signUp(platform, 'boss@x.test', []),
    ];
    const { id: distributionProfileId } = await genericProfile(api, partner.actions());
    const automation = await fromRecipe('review-and-publish', {
      distributionProfileId,
      approvers: ['boss@x.test'],
      ...parameters,
    });
    const entry = await owner.post('/entries', { name: 'Q&A <live>' });
    await owner.upload(`/entries/${entry.id}/captions`, captions);
    await owner.upload(`/entries/${entry.id}/content`, sampleVideo({ seconds: 15 }).bytes);
    const [run] = await runsOf(api, automation, 1);
    return { run, approver, path: `/entries/${entry.id}` };
  }
  const CLEAN = srtOf([1, 'Good morning.']);
  // With no key, some of this policy's rules cannot be checked.
  const IN_DOUBT = { policyIds: [3] };

  test('a profile or an approver that does not exist is refused at once', async () => {
    const { id } = await genericProfile(platform.api, partner.actions());
    await platform.api.post('/users', { email: 'boss@x.test' });
    const attempt = (distributionProfileId, approvers) =>
      fromRecipe('review-and-publish', { distributionProfileId, approvers });
    await expect(attempt(id + 1000, ['boss@x.test'])).rejects.toThrow(
      /parameters.distributionProfileId: No distribution profile/,
    );
    await expect(attempt(id, ['Boss@x.test', 'bos@x.test'])).rejects.toThrow(/parameters.approvers.1: No active user/);
    expect((await platform.api.get('/email-templates')).total).toBe(0);
  });

  test('a clean upload is published with nobody asked, and its owner gets a link that plays', async () => {
    const { run } = await uploaded(CLEAN);
    await run.until('completed');
    expect((await run.step('approval')).status).toBe('skipped');
    expect(partner.objects.size).toBe(1);
    const mail = await mailTo(platform.relay, 'owner@x.test', /^"Q&A <live>" is published$/);
    expect(mail.html).toContain('Q&amp;A &lt;live&gt;');
    expect((await fetch(linksOf(mail)[0])).headers.get('content-type')).toBe('video/mp4');
  });

  test("a doubtful one waits days for a person, and then the mail has the partner's link", async () => {
    const { run, approver, path } = await uploaded(CLEAN, { ...IN_DOUBT, linkPrefix: 'https://portal.example/watch/' });
    const approval = await pendingApproval(approver);
    await skip(run, 'approval', 5);
    expect(partner.requests).toEqual([]);
    await approver.post(`/approvals/${approval.id}/answer`, { approve: true });
    await run.until('completed');
    expect((await platform.api.get(path)).moderationStatus).toBe('approved');
    expect((await mailTo(platform.relay, 'owner@x.test', /is published/)).text).toContain(
      'https://portal.example/watch/v1',
    );
    await keepHistory('review-and-publish', platform.runOf(run));
  });

  test.each([
    ['the check rejects', CARD_CAPTIONS, {}, async () => {}, 'rejected', 'rejected'],
    [
      'the person rejects',
      CLEAN,
      IN_DOUBT,
      async ({ approver }) =>
        approver.post(`/approvals/${(await pendingApproval(approver)).id}/answer`, { approve: false }),
      'rejected',
      'rejected',
    ],
    [
      'nobody answers for a week',
      CLEAN,
      IN_DOUBT,
      ({ run }) => skip(run, 'approval', 7.1),
      'unanswered',
      'autoApproved',
    ],
  ])('nothing is published when %s', async (_, captions, parameters, act, name, moderationStatus) => {
    const upload = await uploaded(captions, parameters);
    await act(upload);
    await upload.run.until({ status: 'completed', step: { name } });
    expect(await platform.api.get(upload.path)).toMatchObject({ moderationStatus });
    expect(partner.requests).toEqual([]);
  });
});

describe('invite-and-remind', () => {
  async function invited(emails) {
    const { api } = platform;
    const { groupId } = await importFile(api, listOf(emails));
    const run = await call(api, await fromRecipe('invite-and-remind'), { group: groupId, eventName: 'R&D Day' });
    const mails = await Promise.all(
      emails.map((email) => mailTo(platform.relay, email, /^You are invited to R&D Day$/)),
    );
    return { run, mails };
  }
  async function signInBy(mail) {
    const token = new URL(linksOf(mail)[0]).searchParams.get('i');
    expect((await visitorOf(platform.api)('magic-login', { token })).status).toBe(200);
  }

  test('after three days, only those who have not signed in since are reminded', async () => {
    await signUp(platform, 'earlier@x.test', []);
    const { run, mails } = await invited(['came@x.test', 'away@x.test', 'earlier@x.test']);
    await skip(run, 'pause', 2.9);
    await signInBy(mails[0]);
    expect((await platform.api.get('/bulk-messages')).total).toBe(1);
    await platform.clock.sleep(0.2 * DAY);
    await run.until('completed');
    await platform.api.until(`/bulk-messages/${(await run.step('remind')).result.id}`, { status: 'completed' });
    const reminders = await Promise.all(
      ['came', 'away', 'earlier'].map((name) => mailsLike(`${name}@x.test`, /is waiting/)),
    );
    expect(reminders.map(({ length }) => length)).toEqual([0, 1, 1]);
    await signInBy(reminders[1][0]);
    await keepHistory('invite-and-remind', platform.runOf(run));
  });

  test('if all have signed in, the run ends with no reminder', async () => {
    const { run, mails } = await invited(['came@x.test']);
    await signInBy(mails[0]);
    await skip(run, 'pause', 3.1);
    await run.until('completed');
    expect((await platform.api.get('/bulk-messages')).total).toBe(1);
  });

  test('the filter that it uses takes only times', async () => {
    const { id: templateId } = await platform.api.post('/email-templates', { name: 'A', subject: 'B', body: 'C' });
    const body = { templateId, filter: { lastLoginAt: { lt: 'yesterday' } } };
    expectProblem(await platform.api.request('POST', '/bulk-messages', { body }), 400, 'INVALID_TIME');
  });
});

describe('chase-slides', () => {
  const SLIDES = '%PDF-1.7\n1 0 obj\n<<>>\nendobj\ntrailer\n<<>>\n%%EOF\n';
  const expectReminders = (count) =>
    eventually(async () => {
      expect(await mailsLike('speaker@x.test', /^Your slides for "Durable timers"$/)).toHaveLength(count);
    });

  async function confirmed({ withSlides = false } = {}) {
    const { api } = platform;
    const [speaker, organizer] = [
      await signUp(platform, 'speaker@x.test', []),
      await signUp(platform, 'org@x.test', ['organizer']),
    ];
    await api.post('/conferences', { name: 'Systems Days', startDate: '2099-03-13', endDate: '2099-03-14' });
    const automation = await fromRecipe('chase-slides', {}, organizer);
    const talk = await api.post('/talks', {
      title: 'Durable timers',
      shortSummary: 'How a timer outlives the process that set it, and at what cost.',
      speakerId: speaker.id,
    });
    const path = `/talks/${talk.id}`;
    if (withSlides) await speaker.upload(`${path}/upload-slides`, SLIDES);
    await api.put(`${path}/state`, { state: 'pending' });
    await speaker.post(`${path}/respond`, { accept: true });
    const [run] = await runsOf(api, automation, 1);
    return { run, speaker, path };
  }
  const remindersOf = async (run) =>
    (await run.steps()).filter(({ name, status }) => name === 'remind' && status === 'completed');

  test('the speaker is reminded each week, until the slides are there', async () => {
    const { run, speaker, path } = await confirmed();
    await skip(run, 'Step 5, news', 6.9);
    expect(await remindersOf(run)).toEqual([]);
    await platform.clock.sleep(0.2 * DAY);
    await expectReminders(1);
    await skip(run, 'Step 10, news', 7.1);
    await expectReminders(2);
    await skip(run, 'Step 15, news', 3);

    await speaker.upload(`${path}/upload-slides`, SLIDES);
    await run.until({ status: 'completed', step: { name: 'done' } });
    expect(await remindersOf(run)).toHaveLength(2);
    await keepHistory('chase-slides', platform.runOf(run));
  });

  test('nobody is reminded of slides that came early', async () => {
    const { run } = await confirmed({ withSlides: true });
    await run.until({ status: 'completed', step: { number: 3 } });
  });

  test('nor of a talk that was withdrawn', async () => {
    const { run, speaker, path } = await confirmed();
    await skip(run, 'news', 2);
    await speaker.post(`${path}/withdraw`);
    await run.until('completed');
    expect(await remindersOf(run)).toEqual([]);
  });
});
