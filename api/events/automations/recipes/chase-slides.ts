import { z } from 'zod';
import { text } from '../../../http/fields.js';
import { call, templateChoice, type Recipe } from './recipe.js';

export const chaseSlides: Recipe = {
  title: 'Remind speakers of their slides',
  description:
    'Once a talk is confirmed, it mails its speakers each week, until the slides are there or the talk is off.',
  parameters: z.strictObject({
    every: text(40).default('1w'),
    maxReminders: z.int().min(1).max(500).default(52),
    templateId: templateChoice('the String title'),
  }),
  templates: {
    templateId: {
      name: 'Reminder of slides',
      subject: 'Your slides for "{title}"',
      body: '<p>Hello {recipient.firstName|there},</p><p>We do not have the slides for "{title}" yet. Please upload them.</p>',
      msgParamsMap: { recipient: { type: 'User' }, title: { type: 'String' } },
    },
  },
  definition: {
    trigger: { type: 'event', events: ['talk.stateChanged'], if: "event.data.to == 'accepted'" },
    steps: [
      {
        name: 'weeks',
        type: 'repeat',
        atMost: '${{ parameters.maxReminders + 1 }}',
        // A talk that is confirmed anew gets a run of its own.
        until: "!steps.news.timedOut && steps.news.event.type == 'talk.stateChanged'",
        steps: [
          call('talk', 'getTalk', { params: { id: '${{ event.entityId }}' }, continueOn: ['NOT_FOUND'] }),
          {
            name: 'done',
            type: 'stop',
            if: "steps.talk == null || steps.talk.state != 'accepted' || steps.talk.slidesUrl != null",
          },
          call('remind', 'createBulkMessage', {
            if: 'steps.weeks.index > 0 && steps.talk.speakers.exists(speaker, speaker.userId != null)',
            body: {
              templateId: '${{ parameters.templateId }}',
              userIds: '${{ steps.talk.speakers.map(speaker, speaker.userId != null, speaker.userId) }}',
              msgParams: { title: { value: '${{ steps.talk.title }}' } },
            },
          }),
          {
            name: 'news',
            type: 'waitForEvent',
            events: ['talk.slidesUploaded', 'talk.stateChanged', 'talk.deleted'],
            entityId: '${{ event.entityId }}',
            timeout: '${{ parameters.every }}',
          },
        ],
      },
    ],
  },
};
