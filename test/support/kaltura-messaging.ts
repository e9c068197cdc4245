import { eventually } from './eventually.js';
import { kalturaPartner } from './kaltura.js';

export const ISO_TIME = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/);

export const invitation = (appGuid) => ({
  appGuid,
  name: 'Event Invitation',
  subject: 'Join us at {eventName}',
  body: '<p>Hi {recipient.firstName}, you are invited to {eventName}.</p>',
  toAttributePath: '{recipient.email}',
  msgParamsMap: { recipient: { type: 'User' }, eventName: { type: 'String' } },
});

export const paramsFor = (eventName) => ({
  recipient: { type: 'User', value: 'Message.userId' },
  eventName: { type: 'String', value: eventName },
});

/** An admin session with an app, which does everything through Kaltura's protocols. */
export async function messagingPartner(api) {
  const partner = await kalturaPartner(api);
  const addApp = async (appCustomId) =>
    (await partner.post('app-registry/add', { appCustomId, appType: 'ep', appCustomName: 'Summit' })).id;
  const appGuid = await addApp('4711');
  const addTemplate = (fields = {}) => partner.post('email-template/add', { ...invitation(appGuid), ...fields });
  const sendRequest = async (fields) => ({
    receiverType: fields.groupIds ? 'group' : 'user',
    appGuid,
    templateId: fields.templateId ?? (await addTemplate()).id,
    type: 'email',
    msgParams: paramsFor('Q4 Town Hall'),
    ...fields,
  });
  const completed = ({ bulkId }) =>
    eventually(async () => {
      const [message] = (await partner.post('message/list', { filter: { bulkIdIn: [bulkId] } })).objects;
      expect(message.status).toBe('completed');
      return message;
    });

  return {
    ...partner,
    appGuid,
    addApp,
    addTemplate,
    sendRequest,
    completed,
    sendToEnd: async (fields) => completed(await partner.post('message/send', await sendRequest(fields))),
    addUser: (id, email?) =>
      partner.call('user.add', { 'user[id]': id, 'user[email]': email, 'user[firstName]': 'Ana' }),
    async addGroup(groupId, userIds) {
      await partner.call('group_group.add', { 'group[id]': groupId });
      for (const userId of userIds)
        await partner.call('groupUser.add', { 'groupUser[groupId]': groupId, 'groupUser[userId]': userId });
    },
  };
}
