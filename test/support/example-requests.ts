import { EXAMPLE_ID } from '../../api/http/fields.js';
import { createTemplate } from './sending.js';
import { uniqueName } from './shared-services.js';

/** One object of every kind, by the first segment of its path, in the state that the documented examples expect. */
export async function createFixtures(api) {
  const existing = async (path, filter, body) => (await api.get(`${path}?${filter}`)).items[0] ?? api.post(path, body);
  const user = await existing('/users', 'email=ana@example.com', { email: 'ana@example.com', firstName: 'Ana' });
  const group = await existing('/groups', 'name=Attendees', { name: 'Attendees' });
  await api.post(`/groups/${group.id}/members`, { userIds: [user.id] });
  const template = await createTemplate(api, { msgParamsMap: { eventName: { type: 'String' } } });
  return {
    accounts: api.accountId,
    users: user.id,
    groups: group.id,
    'email-templates': template.id,
    'api-keys': (await api.post('/api-keys', { name: 'Spare', scopes: ['*'] })).id,
    apps: (await api.post('/apps', { name: 'App' })).id,
    imports: (await api.upload('/imports', 'ana@example.com')).id,
    'bulk-messages': (await api.post('/bulk-messages', { templateId: template.id, userIds: [user.id] })).id,
  };
}

/** The request that an operation documents, aimed at the fixtures. */
export function exampleRequest(operation, fixtures) {
  const path = operation.path
    .replace('{id}', fixtures[operation.path.split('/')[1]])
    .replace('{userId}', fixtures.users);
  if (operation.maxUploadBytes) return { path, raw: 'ana@example.com' };
  const body =
    operation.body &&
    JSON.parse(JSON.stringify(operation.body.meta().examples[0]).replace(EXAMPLE_ID, fixtures['email-templates']));
  // The fixtures have taken the example's own name and address.
  if (operation.status === 201 && body.email) body.email = `${uniqueName()}@example.com`;
  if (operation.status === 201 && body.name) body.name = uniqueName();
  return { path, body };
}
