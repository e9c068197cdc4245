import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import { apiClient } from '../../api/client.js';
import type { Operation, Registry } from '../../api/http/operation.js';
import { registry } from '../../api/registry.js';
import { sampleCaptions, sampleVideo } from '../../cli/demo/sample-video.js';
import { openDatabase } from '../../db/database.js';
import type { DevFile } from '../../runtime/dev-file.js';

type Id = string | number;
type Fields = Record<string, unknown>;
type Caller = (route: string, input: Fields) => Promise<{ id: Id; status?: string; items?: { id: Id }[] }>;

const PATIENCE_MS = 180_000;
const operations = Object.values(registry as Registry).flatMap((group) => Object.values(group)) as Operation[];

/** An administrator with a password, for the operations that take no key. */
async function addPerson(dev: DevFile, email: string) {
  const login = { email, password: randomUUID() };
  const visitor = apiClient({ url: dev.url });
  await visitor('POST /auth/register', { body: { ...login, firstName: 'Ana' } });
  const db = openDatabase(dev.databaseUrl);
  await db.execute(sql`update users set email_verified_at = now(), first_verified_at = now() where email = ${email}`);
  await db.$client.end();
  const grant = await apiClient(dev)('POST /role-grants', { body: { userId: email, role: 'admin' } });
  const { tokens } = await visitor('POST /auth/login', { body: login });
  return { login, id: grant.userId, grantId: grant.id, token: tokens?.accessToken };
}

/** One object of nearly every kind, mostly from the documented examples. It needs a worker. */
export async function makeRealObjects(dev: DevFile) {
  const [person, spare] = [await addPerson(dev, 'person@fuzz.test'), await addPerson(dev, 'spare@fuzz.test')];
  const withKey = apiClient(dev) as Caller;
  const asPerson = apiClient({ url: dev.url, apiKey: person.token }) as Caller;
  const ownKeyId = (await withKey('GET /api-keys', {})).items?.[0]?.id;
  /** By the path that comes before the id. */
  const ids: Record<string, Id | undefined> = { '/accounts': dev.accountId };

  function call(route: string, input: Fields = {}) {
    const operation = operations.find(({ method, path }) => `${method} ${path}` === route);
    const [example] = (operation?.body?.meta()?.examples ?? []) as Fields[];
    const body = input.body instanceof Blob ? input.body : example && { ...example, ...(input.body as Fields) };
    const params = { id: ids[route.replace(/^\w+ |\/\{.*/g, '')] };
    return (operation?.permission === 'self' ? asPerson : withKey)(route, { params, ...input, body });
  }
  const make = async (path: string, body: Fields | Blob = {}, query?: Fields) =>
    (ids[path] = (await call(`POST ${path}`, { body, query })).id);
  async function untilReady(path: string): Promise<void> {
    const deadline = Date.now() + PATIENCE_MS;
    while ((await call(`GET ${path}/{id}`)).status !== 'ready') {
      if (Date.now() > deadline) throw new Error(`What was made at ${path} did not become ready.`);
      await sleep(500);
    }
  }

  const entryId = await make('/entries');
  await call('POST /entries/{id}/content', { body: await sampleVideo({ seconds: 1, size: '160x90' }) });
  const captions = { query: { language: 'en' }, body: sampleCaptions(true) };
  ids['/assets'] = (await call('POST /entries/{id}/captions', captions)).id;
  await make('/uploads', { size: undefined });
  await call('POST /uploads/{id}/parts', { query: { offset: 0 }, body: new Blob(['bytes']) });

  const [userId, groupId, appGuid] = [await make('/users'), await make('/groups'), await make('/apps')];
  await call('POST /groups/{id}/members', { body: { userIds: [userId] } });
  const templateId = await make('/email-templates');
  const bulkMessageId = await make('/bulk-messages', { templateId, session: 'invitations' });
  await make('/delivery-reports');
  await make('/imports', new Blob(['email\nben@example.com\nnobody\n']));
  // Before the provider, or SendGrid would be asked about it.
  await make('/sender-domains');
  const emailProviderId = await make('/email-providers');
  await make('/email-provider-assignments', { emailProviderId, appGuid });
  await make('/unsubscribe-uris', { appGuid });
  await make('/suppressions', { email: 'gone@example.com' });

  await make('/communications/messages', { recipientIds: [person.id] });
  await make('/communications/attachments', new Blob(['Notes']), { filename: 'notes.txt' });
  await make('/communications/announcements');
  await make('/communications/push-subscriptions');
  await call('POST /communications/notifications', { body: { userIds: [person.id] } });

  const conferenceId = await make('/conferences', { startDate: '2100-03-13', endDate: '2100-03-14', isActive: true });
  const talkId = await make('/talks', { speakerId: person.login.email });
  await call('POST /talks/{id}/upload-slides', { body: new Blob(['%PDF-1.7\n%%EOF\n']) });
  const [labelId, trackId] = [await make('/labels'), await make('/tracks')];
  await make('/schedule-slots', { trackId, slotDate: '2100-03-13' });
  await call('POST /ai/create-labels');

  await call('POST /roles');
  ids['/roles'] = 'mailer';
  for (const path of ['/role-grants', '/api-keys', '/app-tokens', '/oauth-clients', '/webhooks']) await make(path);
  const [eventId, authProfileId] = [await make('/events'), await make('/auth-profiles')];
  await make('/app-subscriptions', { appGuid, authProfileIds: [authProfileId] });
  const ask = { name: 'ask', type: 'approval', approvers: [person.id], title: 'May it?', message: '?', timeout: '1d' };
  await make('/automations', { definition: { trigger: { type: 'call' }, steps: [ask] } });
  await call('POST /automations/{id}/runs');

  await untilReady('/entries');
  const categoryId = await make('/categories');
  await call('POST /categories/{id}/entries', { body: { entryId } });
  for (const kind of ['rules', 'policies', 'catalog-items', 'profiles']) await make(`/moderation/${kind}`);
  await make('/moderation/tasks', { entryId });
  const genericProviderId = await make('/distribution/generic-providers');
  await make('/distribution/generic-actions', { genericProviderId });
  const distributionProfileId = await make('/distribution/profiles', { submitEnabled: 'manual' });
  await make('/entry-distributions', { entryId, distributionProfileId });
  const feedId = await make('/feeds', { entryFilter: {} });
  await untilReady('/delivery-reports');

  // What came about on the way, such as links and runs.
  for (const { method, path } of operations) {
    if (method !== 'GET' || path in ids || !operations.some((other) => other.path.startsWith(`${path}/{id}`))) continue;
    if (!path.includes('{')) ids[path] = (await call(`GET ${path}`)).items?.[0]?.id;
  }

  const people = { userIds: [userId], recipientIds: [spare.id], speakerId: userId, userId };
  const mail = { templateId, groupId, groupIds: [groupId], bulkMessageId, emailProviderId, appGuid };
  const media = { entryId, entryIds: [entryId], categoryId, genericProviderId, distributionProfileId };
  const programme = { conferenceId, talkId, trackId, labelId, labelIds: [labelId] };
  return {
    person: person.login,
    spare: spare.login,
    /** What the fuzzer's own credentials rest on. */
    untouchable: [ownKeyId, person.id, person.grantId, spare.id, spare.grantId],
    /** By the name of the field or parameter. */
    fields: { ...people, ...mail, ...media, ...programme, eventId, authProfileId, accountId: dev.accountId },
    /** By the path up to the parameter. */
    ids: {
      ...ids,
      '/mail-events/{accountId}': emailProviderId,
      '/public-feeds/{accountId}': feedId,
      '/play/{accountId}': `${ids['/assets']}.vtt`,
      '/play/{accountId}/entries': entryId,
      '/schedules/{accountId}': conferenceId,
      '/schedules/{accountId}/{id}': 'schedule.xml',
      '/email-templates/{id}/versions': 1,
      '/automations/{id}/versions': 1,
    },
  };
}
