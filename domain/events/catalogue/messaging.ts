import { z } from 'zod';
import { BULK_STATUSES } from '../../messaging/bulk-message.js';
import { code, count, fields, id, kind, lifeOf, readWith, word, words } from './event-kind.js';

const status = z.enum(BULK_STATUSES);
const standing = { status, counts: z.record(word, count).nullable().describe('The deliveries by status.'), code };
const delivery = {
  bulkMessageId: id,
  position: count.describe('Its place among the deliveries of the message.'),
  userId: id.nullable(),
  code,
};
const suppression = { reason: word, bulkMessageId: id.nullable() };
const report = { rows: count.nullable(), code };
const revision = { fields, version: count };

export const messagingEvents = {
  ...readWith('templates:read', {
    'emailTemplate.created': kind('An email template was created.'),
    'emailTemplate.updated': kind('An email template was changed.', revision),
    'emailTemplate.deleted': kind('An email template was deleted.', revision),
  }),
  ...readWith('messages:read', {
    'bulkMessage.created': kind('A bulk message was accepted.', { templateId: id.nullish(), status }),
    'bulkMessage.started': kind('The time of a scheduled message came.', standing),
    'bulkMessage.audienceFrozen': kind('It is settled who gets a message.', { total: count }),
    'bulkMessage.paused': kind('A send was paused.', standing),
    'bulkMessage.resumed': kind('A send was resumed.', standing),
    'bulkMessage.held': kind('A send waits for a fault of its provider to pass.', { code: word }),
    'bulkMessage.holdLifted': kind('A send that was held goes on.'),
    'bulkMessage.failedOver': kind('A send moved to the fallback of its provider.', {
      from: id,
      to: id,
      code: word,
      since: z.iso.datetime(),
    }),
    'bulkMessage.retried': kind('The failed mails of a message are sent again.', standing),
    'bulkMessage.deadlinePassed': kind("A message's deadline passed, and the rest of it was dropped.", standing),
    'bulkMessage.completed': kind('Every mail of a message has its outcome.', standing),
    'bulkMessage.failed': kind('A send failed.', standing),
    'bulkMessage.canceled': kind('A send was canceled.', standing),
    'delivery.sent': kind('The provider took a mail. Only for messages within sentEventsUpTo.', delivery),
    'delivery.delivered': kind("The provider reports that the recipient's server took a mail.", delivery),
    'delivery.deferred': kind('The provider reports that a mail is delayed.', delivery),
    'delivery.dropped': kind('The provider reports that it left a mail out.', delivery),
    'delivery.bounced': kind('A mail came back.', delivery),
    'delivery.opened': kind('A mail was opened for the first time.', delivery),
    'delivery.clicked': kind('A link in a mail was followed for the first time.', delivery),
    'delivery.spamReported': kind('A recipient reported a mail as spam.', delivery),
    'delivery.unsubscribed': kind('A recipient unsubscribed through a mail.', delivery),
    'suppression.added': kind('An address gets no more mail.', suppression),
    'suppression.removed': kind('An address may get mail again.', suppression),
    'subscription.changed': kind('Somebody subscribed or unsubscribed. The entity is the person, if there is one.', {
      optedOut: z.boolean().optional(),
      subscribed: words.optional(),
      unsubscribed: words.optional(),
    }),
    ...lifeOf('unsubscribeUri', "An app's own unsubscribe page"),
    'deliveryReport.created': kind('A delivery report was ordered.', { bulkMessageId: id.nullable() }),
    'deliveryReport.ready': kind('A delivery report can be downloaded.', report),
    'deliveryReport.expired': kind("A delivery report's file was removed for its age.", report),
    'deliveryReport.failed': kind('A delivery report could not be made.', report),
    'deliveryReport.canceled': kind('A delivery report was canceled.', report),
    'deliveryReport.deleted': kind('A delivery report was deleted.'),
  }),
  ...readWith('users:read', {
    'user.optedOut': kind('A person wants no bulk mail.'),
    'user.optedIn': kind('A person takes bulk mail again.'),
  }),
  ...readWith('emailProviders:read', {
    'emailProvider.created': kind('An email provider was added.', { type: word }),
    'emailProvider.updated': kind('An email provider was changed.', { ...revision, status: word }),
    'emailProvider.deleted': kind('An email provider was deleted.', { ...revision, status: word }),
    'emailProvider.assigned': kind('An app, or the account, was given a provider.', {
      appGuid: id.nullable(),
      version: count,
    }),
    'emailProvider.unassigned': kind('A provider was taken from an app, or the account.', { appGuid: id.nullable() }),
    'senderDomain.added': kind('A sender domain was added.', { emailProviderId: id.nullable() }),
    'senderDomain.activated': kind("A sender domain's DNS records were found in order."),
    'senderDomain.deleted': kind('A sender domain was deleted.'),
  }),
};
