import { Webhook } from 'standardwebhooks';
import type { Chance } from '../chance.js';
import type { WebhookCall } from '../evidence.js';
import { httpReceiver } from './http-receiver.js';

/** A webhook's endpoint. Give it the `secret` once there is one. */
export function createEndpoint(chance: Chance) {
  const receiver = httpReceiver('webhook endpoint', chance, ({ headers }, body) => {
    const { id, type, entityId, data } = JSON.parse(body) as WebhookCall & { id: number };
    endpoint.calls.push({ eventId: id, type, entityId, data, isSigned: isSigned(body, headers) });
    return { status: 204 };
  });
  const endpoint = { receiver, calls: [] as WebhookCall[], secret: '' };

  function isSigned(body: string, headers: object): boolean {
    try {
      new Webhook(endpoint.secret).verify(body, headers as Record<string, string>);
      return true;
    } catch {
      return false;
    }
  }

  return endpoint;
}
