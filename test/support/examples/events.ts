const asDocumented = () => ({});
// No worker runs beside these examples, so nothing is sent to it.
const URL = 'http://127.0.0.1:9/unused';

const webhookId = async (api) => (await api.post('/webhooks', { url: URL, events: ['custom.*'] })).id;
const eventId = async (api) => (await api.post('/events', { type: 'custom.example' })).id;
const ofWebhook = async ({ api }) => ({ params: await webhookId(api) });

export const eventExamples = {
  postEvent: asDocumented,
  getEvent: async ({ api }) => ({ params: await eventId(api) }),
  listTimeline: ({ api }) => ({ query: `?entityType=account&entityId=${api.accountId}` }),
  streamEvents: () => ({ query: '?follow=false' }),

  createWebhook: asDocumented,
  listWebhooks: ofWebhook,
  getWebhook: ofWebhook,
  updateWebhook: ofWebhook,
  deleteWebhook: ofWebhook,
  rotateWebhookSecret: ofWebhook,
  pingWebhook: ofWebhook,
  listWebhookDeliveries: ofWebhook,
  listWebhookAttempts: ofWebhook,
  redeliverEvent: async ({ api }) => ({ params: await webhookId(api), body: { eventId: await eventId(api) } }),
  redeliverEventsSince: ofWebhook,
};
