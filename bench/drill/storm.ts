import { setTimeout as sleep } from 'node:timers/promises';
import type { ClusterMember } from '../support/cluster-member.js';
import type { Chance } from './chance.js';
import { TARGETS, type Outage, type Target } from './evidence.js';
import type { Receiver } from './receivers/receiver.js';

export interface Kill {
  target: Target;
  /** Since the kill before it, at the least. */
  afterMs: number;
  /** It comes when this receiver has taken something and has not yet said so. That also shows that work is flowing. */
  cue: Receiver | undefined;
  downMs: number;
}

type Say = (line: string) => void;

const RESTART_LIMIT_MS = 180_000;
const CUE_LIMIT_MS = 20_000;
const BAD_WEATHER = ['slow', 'flaky', 'dead'] as const;

const seconds = (ms: number) => `${(ms / 1000).toFixed(1)} s`;

export function planKills(chance: Chance, count: number, receivers: Receiver[]): Kill[] {
  const targets = chance.deal(TARGETS, 'target');
  const cues = chance.deal(['none', ...receivers.map(({ name }) => name)], 'cue');
  return Array.from({ length: count }, () => {
    const [target, turn] = targets.next().value;
    const [cue] = cues.next().value;
    return {
      target,
      afterMs: chance.between(500, 3_000, `gap ${turn}`),
      cue: receivers.find(({ name }) => name === cue),
      // With the time to start, most outlast the 5 s after which an activity is taken for dead.
      downMs: chance.between(0, 5_000, `down ${turn}`),
    };
  });
}

/** Outages overlap, as a kill does not wait for the others to be back. Resolves when all are. */
export async function killAsPlanned(plan: Kill[], members: Record<Target, ClusterMember>, say: Say): Promise<Outage[]> {
  const outages: Outage[] = [];
  const comebacks = new Map<Target, Promise<void>>();

  async function takeDown({ target, downMs }: Kill): Promise<void> {
    const killedAt = Date.now();
    await members[target].kill();
    await sleep(downMs);
    await restart(members[target]);
    outages.push({ target, killedAt, backAt: Date.now() });
  }

  for (const [index, kill] of plan.entries()) {
    await Promise.all([sleep(kill.afterMs), comebacks.get(kill.target)]);
    const isOnCue = await kill.cue?.takesSomethingWithin(CUE_LIMIT_MS);
    const comeback = takeDown(kill);
    const moment = isOnCue ? `, while the ${kill.cue?.name} owes an answer` : '';
    say(`Kill ${index + 1} of ${plan.length}: ${kill.target} for ${seconds(kill.downMs)}${moment}`);
    // Its failure is thrown where it is awaited.
    comeback.catch(() => {});
    comebacks.set(kill.target, comeback);
  }
  await Promise.all(comebacks.values());
  return outages.toSorted((a, b) => a.killedAt - b.killedAt);
}

/** As a process manager would, since a worker refuses to start while Temporal is away. */
async function restart(member: ClusterMember): Promise<void> {
  const giveUpAt = Date.now() + RESTART_LIMIT_MS;
  for (;;) {
    try {
      return await member.start();
    } catch (error) {
      if (Date.now() > giveUpAt) throw error;
      await sleep(1_000);
    }
  }
}

/** Gives a receiver one bad spell after another, with calm between them. Gives the spells. */
export async function changeWeather(receiver: Receiver, chance: Chance, isOver: AbortSignal): Promise<string[]> {
  const spells: string[] = [];
  for (const [weather, turn] of chance.deal(BAD_WEATHER, receiver.name)) {
    await receiver.turn('fine');
    await sleep(chance.between(2_000, 7_000, `${receiver.name} calm ${turn}`));
    if (isOver.aborted) break;
    spells.push(weather);
    await receiver.turn(weather);
    await sleep(chance.between(2_000, weather === 'dead' ? 4_500 : 8_000, `${receiver.name} spell ${turn}`));
  }
  await receiver.turn('clear');
  return spells;
}
