import { EXAMPLE_ID } from '../../api/http/fields.js';
import { conferenceExamples } from './examples/conference.js';
import { automationExamples } from './examples/automations.js';
import { distributionExamples } from './examples/distribution.js';
import { eventExamples } from './examples/events.js';
import { feedExamples } from './examples/feeds.js';
import { mediaExamples } from './examples/media.js';
import { moderationExamples } from './examples/moderation.js';
import { moderationTaskExamples } from './examples/moderation-tasks.js';
import { providerExamples } from './examples/providers.js';
import { feedbackExamples } from './examples/feedback.js';
import { inboxExamples } from './examples/inbox.js';
import { ssoExamples } from './examples/sso.js';
import { oauthExamples } from './examples/oauth.js';
import { subscriptionExamples } from './examples/subscriptions.js';
import { socialExamples } from './examples/social.js';
import { kalturaExamples } from './examples/kaltura.js';
import { viewingExamples } from './examples/viewing.js';
import { visitorOf } from './people.js';
import { createTemplate } from './sending.js';
import { uniqueName } from './shared-services.js';

/**
 * By operation id. Each makes what its operation needs, and gives the values of the path as `params`, the fields that
 * replace those of the documented body as `body`, an upload as `raw`, and a `query` that starts with `?`.
 */
const OWN_EXAMPLES = {
  ...mediaExamples,
  ...viewingExamples,

  ...socialExamples,

  ...moderationExamples,
  ...moderationTaskExamples,

  ...distributionExamples,

  ...feedExamples,
  ...eventExamples,
  ...automationExamples,
  ...ssoExamples,
  ...subscriptionExamples,
  ...inboxExamples,
  ...oauthExamples,
  ...feedbackExamples,
  ...providerExamples,
  ...kalturaExamples,
  ...conferenceExamples,
};

const idOf = async (creation) => (await creation).id;

/** For each collection, makes an object in the state that the documented examples expect, and gives its id. */
const FIXTURES = {
  '/accounts': ({ api }) => api.accountId,
  '/users': ({ user }) => user.id,
  '/groups': ({ group }) => group.id,
  '/email-templates': ({ template }) => template.id,
  '/api-keys': ({ api }) => idOf(api.post('/api-keys', { name: 'Spare', scopes: ['*'] })),
  '/apps': ({ api }) => idOf(api.post('/apps', { name: 'App' })),
  '/imports': ({ api }) => idOf(api.upload('/imports', 'ana@example.com')),
  '/bulk-messages': ({ api, template, user }) =>
    idOf(api.post('/bulk-messages', { templateId: template.id, userIds: [user.id] })),
  '/roles': async ({ api }) => (await api.post('/roles', { name: 'spare', permissions: [] })).name,
  '/role-grants': ({ api, user }) => idOf(api.post('/role-grants', { userId: user.id, role: 'reviewer' })),
  '/auth/sessions': async ({ caller }) => (await caller.get('/auth/sessions')).items[0].id,
  '/links': async ({ api, user }) => {
    await visitorOf(api)('magic-link', { email: user.email });
    return (await api.get('/links')).items[0].id;
  },
};

/** The request that an operation documents, aimed at objects that it makes in the account of `api`. */
export async function exampleRequest(operationId, operation, { platform, api, caller }) {
  const own = OWN_EXAMPLES[operationId];
  if (own) {
    const { params = [], body, ...request } = await own({ platform, api, caller });
    const values = [params].flat();
    const path = operation.path.replace(/\{\w+\}/g, () => values.shift()) + (request.query ?? '');
    const documented =
      operation.maxUploadBytes || operation.maxRawBytes ? undefined : operation.body?.meta().examples[0];
    return { ...request, path, body: documented && { ...documented, ...body } };
  }

  const existing = async (path, filter, body) => (await api.get(`${path}?${filter}`)).items[0] ?? api.post(path, body);
  const user = await existing('/users', 'email=ana@example.com', { email: 'ana@example.com', firstName: 'Ana' });
  const group = await existing('/groups', 'name=Attendees', { name: 'Attendees' });
  await api.post(`/groups/${group.id}/members`, { userIds: [user.id] });
  const template = await createTemplate(api, { msgParamsMap: { eventName: { type: 'String' } } });

  const [collection] = operation.path.split('/{');
  const fixture = FIXTURES[collection];
  if (operation.params && !fixture) throw new Error(`Add a fixture for ${collection} to example-requests.ts.`);
  const id = await fixture?.({ api, caller, user, group, template });
  const path = operation.path.replace(/\{\w+\}/, id).replace('{userId}', user.id);
  if (operation.maxUploadBytes) return { path, raw: 'ana@example.com' };

  const body =
    operation.body && JSON.parse(JSON.stringify(operation.body.meta().examples[0]).replace(EXAMPLE_ID, template.id));
  // The fixtures have taken the example's own name and address.
  if (operation.status === 201 && body.email) body.email = `${uniqueName()}@example.com`;
  if (operation.status === 201 && typeof body.name === 'string') body.name = uniqueName();
  return { path, body };
}
