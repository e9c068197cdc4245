import { sampleVideo } from '../../../cli/demo/sample-video.js';
import { everyPage, type Caller } from '../caller.js';
import type { Chance } from '../chance.js';
import type { Evidence } from '../evidence.js';
import type { Receivers } from '../receivers/index.js';
import { Errands } from './errands.js';
import { prepareSends } from './sends.js';
import { SignIns } from './sign-ins.js';
import { Videos } from './videos.js';

export type Load = Awaited<ReturnType<typeof prepareLoad>>;

const GAPS_MS = { signIn: 2_000, video: 3_000, order: 1_000 };
/** Each of these happens once to an entity. */
const SUBSCRIBED = ['custom.*', 'entry.ready', 'moderationTask.ready', 'bulkMessage.completed'];
/** One in fifty. */
const INVITATIONS_USED = /^person\d*[05]0@/;

/** Sets the account up for a mixed load that outlasts so many kills. */
export async function prepareLoad(caller: Caller, receivers: Receivers, chance: Chance, kills: number) {
  const { api } = caller;
  const { relay, partners, endpoint } = receivers;
  const settings = { magicLinkSignUp: true, linkLifetimeMinutes: 1_440 };
  await api('PATCH /accounts/{id}', { params: { id: 'current' }, body: { settings } });
  const webhook = await api('POST /webhooks', {
    body: { url: `http://${endpoint.receiver.address}`, events: SUBSCRIBED },
  });
  endpoint.secret = webhook.secret;
  const videos = new Videos(api, chance, await sampleVideo({ seconds: 1, size: '160x90' }));
  await videos.setUp(partners);
  const sends = await prepareSends(api, kills);

  const errands = new Errands();
  const signIns = new SignIns(caller);
  const accepted: Evidence['accepted'] = { signIns: signIns.accepted, sends, videos: videos.accepted, orders: [] };
  relay.onMail = (mail, code) => {
    if (mail.kind === 'signIn') errands.start(() => signIns.use(mail, code));
    else if (mail.token && INVITATIONS_USED.test(mail.to)) errands.start(() => signIns.use(mail, undefined));
  };

  let orders = 0;
  async function postOrder(): Promise<void> {
    const entityId = `order-${orders++}`;
    await api('POST /events', { body: { type: 'custom.order.paid', entityId } });
    accepted.orders.push(entityId);
  }

  return {
    webhookId: webhook.id,
    accepted,
    errands,
    signIns,
    videos,
    start(isOver: AbortSignal): void {
      for (const send of sends) errands.start(send.start);
      errands.every(
        GAPS_MS.signIn,
        isOver,
        () => signIns.ask(),
        () => signIns.isBehind,
      );
      errands.every(
        GAPS_MS.video,
        isOver,
        () => videos.upload(),
        () => videos.isBehind(),
      );
      errands.every(GAPS_MS.order, isOver, postOrder);
    },
    async loggedEvents(): Promise<number[]> {
      const events = await everyPage((page) => api('GET /events', { query: { ...page, type: SUBSCRIBED } }));
      return events.map(({ id }) => id);
    },
  };
}
