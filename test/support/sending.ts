import { uniqueName } from './shared-services.js';

export const addresses = (count, domain = 'x.test') =>
  Array.from({ length: count }, (_, index) => `p${index}@${domain}`);

export const listOf = (emails) =>
  `email,first name\n${emails.map((email) => `${email},Name of ${email.split('@')[0]}`).join('\n')}\n`;

/** Imports a file into a new group, and gives the finished import. */
export async function importFile(api, file, query = '') {
  const { id } = await api.upload(`/imports?group=${uniqueName('group')}${query}`, file);
  return api.until(`/imports/${id}`, { finishedAt: expect.any(String) });
}

export function createTemplate(api, fields = {}) {
  return api.post('/email-templates', {
    name: 'Test',
    subject: 'For {{firstName}}',
    body: '<p>Hello {{firstName}}</p>',
    ...fields,
  });
}

/** Imports the people and starts a send to them. The message comes with its `path`. */
export async function startSend(api, emails, { template = {}, ...request }: any = {}) {
  const { groupId } = await importFile(api, Array.isArray(emails) ? listOf(emails) : emails);
  const { id: templateId } = await createTemplate(api, template);
  const message = await api.post('/bulk-messages', { templateId, groupIds: [groupId], ...request });
  return { ...message, path: `/bulk-messages/${message.id}` };
}

export async function deliveriesOf(api, message, query = '') {
  const { items } = await api.get(`/bulk-messages/${message.id}/deliveries?pageSize=1000${query}`);
  return Object.fromEntries(items.map((delivery) => [delivery.email, delivery]));
}

export function expectEachOnce(relay, emails) {
  expect(relay.recipients().toSorted()).toEqual(emails.toSorted());
}
