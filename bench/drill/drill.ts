import { setTimeout as sleep } from 'node:timers/promises';
import { TemporalGateway } from '../../adapters/temporal/temporal-gateway.js';
import { openDatabase } from '../../db/database.js';
import { LOOPBACK } from '../../runtime/embedded/ports.js';
import type { ClusterMember } from '../support/cluster-member.js';
import { startCluster, type ClusterSettings } from '../support/cluster.js';
import { Caller } from './caller.js';
import { Chance } from './chance.js';
import type { Evidence, Outage, Target } from './evidence.js';
import { prepareLoad, type Load } from './load/index.js';
import { startReceivers, type Receivers } from './receivers/index.js';
import { storesIn } from './stores.js';
import { changeWeather, killAsPlanned, planKills, type Kill } from './storm.js';
import { readRows, readRuns } from './work.js';

export interface DrillOptions {
  seed: number;
  kills: number;
  patienceSeconds: number;
  folder: string;
  say: (line: string) => void;
}

const SETTINGS = {
  ALLOW_PRIVATE_TARGETS: LOOPBACK,
  SMTP_CONNECTIONS: '4',
  // The limits are counted as ever, but all of the drill's people share one address.
  RATE_LIMIT_ANONYMOUS: '1000000',
  RATE_LIMIT_AUTHENTICATED: '1000000',
  RATE_LIMIT_SENSITIVE: '1000000',
};

export async function drill(options: DrillOptions): Promise<Evidence> {
  const { folder, say } = options;
  const chance = new Chance(options.seed);
  const receivers = await startReceivers(chance);
  const plan = planKills(chance, options.kills, receivers.all);
  const stores = await storesIn(folder);
  let stopCluster: (() => Promise<void>) | undefined;
  try {
    say('Starting Postgres, Temporal, two APIs and two workers');
    await Promise.all(Object.values(stores.members).map((store) => store.start()));
    const settings = { ...SETTINGS, ...stores.settings, SMTP_URL: `smtp://${receivers.relay.receiver.address}` };
    const cluster = await startCluster(folder, settings);
    stopCluster = cluster.stop;
    const members = { ...cluster.members, ...stores.members };
    const caller = new Caller(cluster.urls, cluster.apiKey);
    const load = await prepareLoad(caller, receivers, chance, plan.length);

    const outages = await rage({ plan, members, receivers, load, chance, say });
    say('Waiting for the work to end');
    const { rows, runs } = await settle(load, caller, settings, options);
    say(`Trying every link again. The plain partner had to be looked at ${load.videos.doubtsSettled} times`);
    await load.signIns.useAllAgain();
    const loggedEvents = await load.loggedEvents();
    say('Replaying the histories');
    const { code: exitCode, stdout, stderr } = await cluster.run('replay');

    const { relay, partners, endpoint } = receivers;
    return {
      outages,
      accepted: load.accepted,
      mails: relay.mails,
      cutConnections: relay.receiver.cut,
      linkUses: load.signIns.uses,
      partners: partners.map(({ receiver }) => receiver.name),
      remoteObjects: partners.flatMap(({ objects }) => objects),
      webhookCalls: endpoint.calls,
      loggedEvents,
      work: [...rows, ...runs],
      replay: { exitCode, output: stdout + stderr, expectedRuns: runs.map(({ name }) => name) },
      requests: caller.requests,
      mishaps: [
        ...Object.values(members).flatMap(({ crashes }) => crashes),
        ...caller.serverErrors,
        ...load.errands.failures,
      ],
    };
  } finally {
    await stopCluster?.();
    await Promise.all(Object.values(stores.members).map((store) => store.stop()));
  }
}

interface Storm extends Pick<DrillOptions, 'say'> {
  plan: Kill[];
  members: Record<Target, ClusterMember>;
  receivers: Receivers;
  load: Load;
  chance: Chance;
}

/** The load and the bad weather last from before the first kill until the last victim is back. */
async function rage({ plan, members, receivers, load, chance, say }: Storm): Promise<Outage[]> {
  const storm = new AbortController();
  load.start(storm.signal);
  const weathers = receivers.all.map(async (receiver) => {
    const spells = await changeWeather(receiver, chance, storm.signal);
    const times = (weather: string) => `${weather} ${spells.filter((spell) => spell === weather).length}×`;
    say(`The ${receiver.name} was ${['slow', 'flaky', 'dead'].map(times).join(', ')}`);
  });
  const outages = await killAsPlanned(plan, members, say).finally(() => storm.abort());
  const { relay, partners, endpoint } = receivers;
  const objects = partners.flatMap((partner) => partner.objects).length;
  say(
    `All are back. Amid the kills came ${relay.mails.length} mails, ${objects} remote objects and ${endpoint.calls.length} webhook calls`,
  );
  await Promise.all([...weathers, load.errands.finish()]);
  return outages;
}

/** Nothing is nudged: what waits must wake by itself. One piece of work starts another, so calm must be seen twice. */
async function settle(load: Load, { api }: Caller, settings: ClusterSettings, { patienceSeconds, say }: DrillOptions) {
  const db = openDatabase(settings.DATABASE_URL, { connections: 1 });
  const temporal = new TemporalGateway({ address: settings.TEMPORAL_ADDRESS, namespace: 'default' });
  const giveUpAt = Date.now() + patienceSeconds * 1000;
  try {
    for (let looks = 1, calmLooks = 0; ; looks++, await sleep(2_000)) {
      await Promise.all([load.videos.settleDoubts(), load.errands.finish()]);
      const rows = await readRows(api, db, load.webhookId);
      const runs = await readRuns(temporal.client);
      const open = [...rows, ...runs].filter(({ isSettled }) => !isSettled);
      calmLooks = open.length > 0 ? 0 : calmLooks + 1;
      if (calmLooks === 2 || Date.now() > giveUpAt) return { rows, runs };
      if (open[0] && looks % 10 === 0) say(`${open.length} still open, such as ${open[0].name} (${open[0].state})`);
    }
  } finally {
    await Promise.all([temporal.close(), db.$client.end()]);
  }
}
