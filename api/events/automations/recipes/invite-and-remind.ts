import { z } from 'zod';
import { text } from '../../../http/fields.js';
import { call, templateChoice, type Recipe } from './recipe.js';

const TOKENS = 'the String eventName and the MagicLink signInLink';
const msgParamsMap = {
  recipient: { type: 'User' },
  eventName: { type: 'String' },
  signInLink: { type: 'MagicLink' },
} as const;

const toTheGroup = {
  groupIds: ['${{ input.group }}'],
  msgParams: { eventName: { value: '${{ input.eventName }}' }, signInLink: { value: { expiry: 14 * 24 } } },
};

export const inviteAndRemind: Recipe = {
  title: 'Invite a group, and remind those who stay away',
  description:
    'Called with a group and an eventName, it mails each member a sign-in link. Three days on, it reminds those who have not signed in since.',
  parameters: z.strictObject({
    remindAfter: text(40).default('3d'),
    invitationTemplateId: templateChoice(TOKENS),
    reminderTemplateId: templateChoice(TOKENS),
  }),
  templates: {
    invitationTemplateId: {
      name: 'Invitation',
      subject: 'You are invited to {eventName}',
      body: '<p>Hello {recipient.firstName|there},</p><p>You are invited to {eventName}. <a href="{signInLink}">Sign in</a></p>',
      msgParamsMap,
    },
    reminderTemplateId: {
      name: 'Reminder of an invitation',
      subject: 'Your invitation to {eventName} is waiting',
      body: '<p>Hello {recipient.firstName|there},</p><p>{eventName} is one click away. <a href="{signInLink}">Sign in</a></p>',
      msgParamsMap,
    },
  },
  definition: {
    trigger: { type: 'call', required: ['group', 'eventName'] },
    steps: [
      call('invite', 'createBulkMessage', {
        body: { templateId: '${{ parameters.invitationTemplateId }}', ...toTheGroup },
      }),
      { name: 'pause', type: 'wait', for: '${{ parameters.remindAfter }}' },
      call('remind', 'createBulkMessage', {
        body: {
          templateId: '${{ parameters.reminderTemplateId }}',
          ...toTheGroup,
          filter: { lastLoginAt: { lt: '${{ steps.invite.createdAt }}' } },
        },
        continueOn: ['EMPTY_AUDIENCE'],
      }),
    ],
  },
};
