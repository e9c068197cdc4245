import { code, count, fields, kind, readWith, word } from './event-kind.js';

const outcome = { type: word, recipientCount: count, code };

export const inboxEvents = readWith('notifications:read', {
  'inboxMessage.created': kind('A message or an announcement was written.', { type: word }),
  'inboxMessage.sent': kind('A message is in all its inboxes.', outcome),
  'inboxMessage.canceled': kind('A message was canceled.', outcome),
  'inboxMessage.failed': kind('A message could not be sent.', outcome),
  'inboxMessage.read': kind('A recipient read a message.'),
  'notification.created': kind('A notification was accepted.', { type: word }),
  'notification.sent': kind('A notification is in all its inboxes.', outcome),
  'notification.canceled': kind('A notification was canceled.', outcome),
  'notification.failed': kind('A notification could not be sent.', outcome),
  'notification.settled': kind('Nothing more is to be sent of a message or notification, over any channel.'),
  'notification.read': kind('A person marked notifications as read.', { count }),
  'notificationPreferences.updated': kind('A person changed how they are notified.', { fields }),
  'pushSubscription.created': kind('A browser subscribed to push.'),
  'pushSubscription.deleted': kind('A browser gets no more push.'),
  'digest.sent': kind('A person was mailed their digest.', { count }),
});
