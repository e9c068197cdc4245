import { z } from 'zod';
import * as stored from '../../db/inbox/notifications.js';
import { EXAMPLE_ID, id, idParams, requestBody, resource } from '../http/fields.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { notificationType, readStatus } from './fields.js';
import { notification, presentNotification } from './notification-resources.js';
import { ownerOf } from './owner.js';

export * from './sent-notifications.js';

export const listNotifications = operation({
  method: 'GET',
  path: '/communications/notifications',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:read'],
  summary: 'List your notifications',
  description: 'Those that have expired are left out.',
  query: listQuery(stored.notificationListing, '-createdAt', {
    status: readStatus.optional(),
    includeRead: by.flag.describe('False is the same as status=unread.'),
    type: by.anyOf(notificationType),
    conferenceId: by.text,
    actionRequired: by.flag,
    ...by.creation,
  }),
  output: listOf(notification),
  async handle(call) {
    const { status = call.query.includeRead === false ? 'unread' : undefined } = call.query;
    const query = { ...call.query, read: status && status === 'read' };
    return listed(call, await stored.listNotifications(call.scope, ownerOf(call), query), presentNotification);
  },
});

export const getNotification = operation({
  method: 'GET',
  path: '/communications/notifications/{id}',
  permission: 'self',
  oauthScopes: ['inbox:read'],
  summary: 'Get a notification of yours',
  params: idParams,
  output: notification,
  handle: async (call) => presentNotification(await stored.getNotification(call.scope, ownerOf(call), call.params.id)),
});

export const markNotificationRead = operation({
  method: 'PUT',
  path: '/communications/notifications/{id}/read',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:write'],
  summary: 'Mark a notification as read',
  description: 'Its message stays unread.',
  params: idParams,
  output: notification,
  async handle(call) {
    const { scope, params } = call;
    await stored.markNotificationsRead(scope, ownerOf(call), [params.id]);
    return presentNotification(await stored.getNotification(scope, ownerOf(call), params.id));
  },
});

export const markNotificationsRead = operation({
  method: 'PUT',
  path: '/communications/notifications/mark-read',
  permission: 'self',
  embeddable: true,
  oauthScopes: ['inbox:write'],
  summary: 'Mark some or all of your notifications as read',
  body: requestBody(
    { notificationIds: z.array(id).max(1000).optional().describe('Leave it out to mark all.') },
    { notificationIds: [EXAMPLE_ID] },
  ),
  output: resource('MarkedNotifications', { marked: z.int().describe('How many were unread.') }, { marked: 1 }),
  handle: async (call) => ({
    marked: await stored.markNotificationsRead(call.scope, ownerOf(call), call.body.notificationIds),
  }),
});
