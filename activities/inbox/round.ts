import { setMaxListeners } from 'node:events';
import { cancellationSignal } from '@temporalio/activity';
import type { Scope } from '../../db/database.js';
import { holdSends, recordOutcome, rereadSends, type DueSend, type Sends } from '../../db/inbox/channel-sends.js';
import { laterOf } from '../../domain/engine/zoned-time.js';
import { FairTurns } from '../../domain/engine/fair-turns.js';
import {
  holdsChannel,
  outcomeOf,
  skipped,
  type OutsideChannel,
  type SendOutcome,
} from '../../domain/inbox/channels.js';
import type { Attempt } from './channels.js';

/** Then the workflow looks at its row again, and finds what has fallen due meanwhile. */
const ROUND_MS = 20_000;
/** Mail shares three connections with sign-in links, so it leaves one free. */
const AT_ONCE: Record<OutsideChannel, number> = { email: 2, sms: 5, push: 20 };

/** The sends that go out as one: a single notification, or all of a person's digest. */
export type Parcel = [DueSend, ...DueSend[]];

interface Work {
  channel: OutsideChannel;
  /** Matches all that is due. */
  due: Sends;
  /** The next of that, in the groups that go out as one. */
  nextPage(): Promise<DueSend[][]>;
  handOver(parcel: Parcel): Promise<Attempt>;
}

/** Passes a fault on only when all the work has ended, or the retry would send beside it. */
export async function allEnded(work: Promise<unknown>[]): Promise<void> {
  for (const end of await Promise.allSettled(work)) if (end.status === 'rejected') throw end.reason;
}

/** Works off what is due on one channel. Each outcome is stored as it comes, so a crash repeats only those under way. */
export async function sendRound(scope: Scope, now: Date, work: Work): Promise<void> {
  const { channel } = work;
  const turns = new FairTurns<OutsideChannel>(AT_ONCE[channel]);
  const endsAt = Date.now() + ROUND_MS;
  const canceled = cancellationSignal();
  // Each send that waits for its turn listens to it.
  setMaxListeners(0, canceled);
  let hold: SendOutcome | undefined;
  const isOver = () => hold !== undefined || canceled.aborted || Date.now() > endsAt;

  async function send([listed, ...others]: DueSend[]): Promise<void> {
    if (!listed || isOver()) return;
    // A cancel, an opt-out or the expiry may have come while it waited for its turn.
    const sends = await rereadSends(scope, [listed, ...others], laterOf(now.getTime()));
    for (const each of sends) if (each.obstacle) await recordOutcome(scope, each, skipped(each.obstacle));
    const [first, ...more] = sends.filter(({ obstacle }) => !obstacle);
    if (!first) return;
    const { providerReference, reachedSubscriptions, ...handover } = await work.handOver([first, ...more]);
    const outcome = outcomeOf(handover, first.attempts + 1, laterOf(now.getTime()).getTime());
    for (const each of [first, ...more])
      await recordOutcome(scope, each, { ...outcome, providerReference, reachedSubscriptions });
    if (holdsChannel(channel, outcome)) hold = outcome;
  }

  while (!isOver()) {
    const page = await work.nextPage();
    if (page.length === 0) break;
    await allEnded(page.map((sends) => turns.run(channel, canceled, () => send(sends))));
  }
  if (hold) await holdSends(scope, work.due, hold);
}
