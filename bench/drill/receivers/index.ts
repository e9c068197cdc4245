import type { Chance } from '../chance.js';
import { createEndpoint } from './endpoint.js';
import { createPartner, PARTNER_KINDS } from './partner.js';
import { createRelay } from './relay.js';

export type Receivers = Awaited<ReturnType<typeof startReceivers>>;

/** The outside world. It lives in the drill's own process, so no kill takes its memory. */
export async function startReceivers(chance: Chance) {
  const relay = createRelay(chance);
  const endpoint = createEndpoint(chance);
  const partners = PARTNER_KINDS.map((kind) => createPartner(kind, chance));
  const all = [relay, endpoint, ...partners].map(({ receiver }) => receiver);
  for (const receiver of all) await receiver.turn('clear');
  return { relay, endpoint, partners, all };
}
