import { z } from 'zod';
import { findProfile } from '../../../../db/distribution/profiles.js';
import { findActiveUsers } from '../../../../db/inbox/recipients.js';
import { invalidField } from '../../../../domain/engine/problem.js';
import { readApprovers } from '../../../../domain/events/automations/step-values.js';
import { integerId, text, userReference } from '../../../http/fields.js';
import { call, templateChoice, type Recipe } from './recipe.js';

const theEntry = { id: '${{ event.entityId }}' };

export const reviewAndPublish: Recipe = {
  title: 'Review and publish uploads',
  description:
    'Has each new upload checked, asks a person if in doubt, sends it to a partner, and mails its owner the link.',
  parameters: z.strictObject({
    distributionProfileId: integerId,
    approvers: z.array(userReference).min(1).max(100),
    policyIds: z.array(integerId).min(1).max(20).default([5]),
    linkPrefix: text(500)
      .default('')
      .describe("Put before the partner's id, as https://youtu.be/ is. Without it, the link plays our own file."),
    templateId: templateChoice('the Strings entryName and link'),
  }),
  async requireNamed(scope, { distributionProfileId, approvers }) {
    if (!(await findProfile(scope, Number(distributionProfileId))))
      throw invalidField('parameters.distributionProfileId', 'unknownProfile', 'No distribution profile has this id.');
    const unknown = (await findActiveUsers(scope, readApprovers(approvers))).indexOf(undefined);
    if (unknown >= 0)
      throw invalidField(`parameters.approvers.${unknown}`, 'noApprover', 'No active user has this id or address.');
  },
  templates: {
    templateId: {
      name: 'Your upload is published',
      subject: '"{entryName}" is published',
      body: '<p>Hello {recipient.firstName|there},</p><p>"{entryName}" is published: <a href="{link}">{link}</a></p>',
      msgParamsMap: { recipient: { type: 'User' }, entryName: { type: 'String' }, link: { type: 'String' } },
    },
  },
  definition: {
    trigger: { type: 'event', events: ['entry.ready'], if: '!event.data.isReplacement' },
    steps: [
      call('order', 'orderModerationTask', {
        body: { entryId: theEntry.id, policyIds: '${{ parameters.policyIds }}' },
      }),
      {
        name: 'analysis',
        type: 'waitForEvent',
        events: ['moderationTask.ready', 'moderationTask.error', 'moderationTask.aborted', 'moderationTask.rejected'],
        entityId: '${{ steps.order.id }}',
        timeout: '1d',
      },
      call('task', 'getModerationTask', { params: { id: '${{ steps.order.id }}' } }),
      call('entry', 'getEntry', { params: theEntry, continueOn: ['NOT_FOUND'] }),
      { name: 'alreadyOut', type: 'stop', if: "steps.entry == null || steps.entry.moderationStatus == 'rejected'" },
      {
        name: 'approval',
        type: 'approval',
        if: "steps.task.outcome != 'reject' && (steps.task.outcome != 'pass' || steps.entry.moderationCount > 0)",
        approvers: '${{ parameters.approvers }}',
        title: 'Publish "${{ steps.entry.name }}"?',
        message:
          "Check ${{ steps.task.id }} of entry ${{ steps.entry.id }} left a doubt. Its outcome: ${{ steps.task.outcome == null ? 'none' : steps.task.outcome }}. Open flags: ${{ steps.entry.moderationCount }}.",
        timeout: '1w',
      },
      {
        name: 'verdict',
        type: 'branch',
        cases: [
          {
            if: "steps.task.outcome == 'reject' || (steps.approval != null && steps.approval.status == 'rejected')",
            steps: [
              call('reject', 'rejectEntry', { params: theEntry, body: { reason: 'It did not pass the review.' } }),
              { name: 'rejected', type: 'stop' },
            ],
          },
          { if: 'steps.approval != null && !steps.approval.approved', steps: [{ name: 'unanswered', type: 'stop' }] },
        ],
      },
      call('approve', 'approveEntry', { params: theEntry }),
      call('distribute', 'createEntryDistribution', {
        body: { entryId: theEntry.id, distributionProfileId: '${{ parameters.distributionProfileId }}', submit: true },
        // The profile may submit entries by itself.
        continueOn: ['ALREADY_EXISTS'],
      }),
      {
        name: 'delivery',
        type: 'waitForEvent',
        events: ['entryDistribution.statusChanged'],
        where:
          "incoming.data.entryId == event.entityId && incoming.data.distributionProfileId == parameters.distributionProfileId && incoming.data.to == 'ready'",
        timeout: '1w',
      },
      {
        name: 'notDelivered',
        type: 'stop',
        if: 'steps.delivery.timedOut',
        error: 'The partner did not take it in a week.',
      },
      call('tellOwner', 'createBulkMessage', {
        if: 'steps.entry.ownerId != null',
        body: {
          templateId: '${{ parameters.templateId }}',
          userIds: ['${{ steps.entry.ownerId }}'],
          msgParams: {
            entryName: { value: '${{ steps.entry.name }}' },
            link: {
              value:
                "${{ parameters.linkPrefix == '' ? steps.entry.flavors[0].url : parameters.linkPrefix + steps.delivery.event.data.remoteId }}",
            },
          },
        },
      }),
    ],
  },
};
