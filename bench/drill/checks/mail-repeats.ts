import type { Evidence, Mail } from '../evidence.js';
import { groupBy, noneAmong, type Verdict } from './verdict.js';

/** How far from an outage a mail can be, and still have been on its way: a slow answer, on a busy machine. */
const REACH_MS = 10_000;

/**
 * The stated bound: a fault repeats at most one mail per connection, as the same mail. So each copy that was followed
 * by another needs a fault of its own on its connection.
 */
export function repeatsWithinBound(evidence: Evidence): Verdict {
  const mails = evidence.mails.filter(({ kind }) => kind !== 'other');
  const copies = [...groupBy(mails, ({ kind, to }) => `${kind} ${to}`).values()];
  const superseded = copies.flatMap((all) => all.slice(0, -1)).toSorted((a, b) => a.at - b.at);
  const causeOf = causesIn(evidence);
  const causes = superseded.map(causeOf);

  const counts = {
    mails: copies.length,
    repeats: superseded.length,
    'after the relay hung up': causes.filter((cause) => cause === 'relay').length,
    'after a kill': causes.filter((cause) => cause === 'kill').length,
  };
  const unexplained = superseded
    .filter((_, index) => causes[index] === undefined)
    .map(
      ({ kind, to, connection }) =>
        `The ${kind} mail to ${to} was repeated beyond the faults of connection ${connection}.`,
    );
  return { counts, breaches: [...noneAmong({ mails: counts.mails }), ...unexplained, ...copies.flatMap(unlikeCopies)] };
}

/** Gives the function that finds a repeat its fault, and uses that fault up for the connection. */
function causesIn({ mails, cutConnections, outages }: Evidence) {
  const lastOn = new Map(mails.map((mail) => [mail.connection, mail]));
  const usedUp = new Set<string>();
  return (mail: Mail): 'relay' | 'kill' | undefined => {
    const wasLast = lastOn.get(mail.connection) === mail;
    if (wasLast && cutConnections.includes(mail.connection)) return 'relay';
    const outage = outages.find(({ target, killedAt, backAt }) => {
      if (target.startsWith('api') || usedUp.has(`${killedAt} ${mail.connection}`)) return false;
      // A worker's connections die with it. They outlive a store.
      if (target.startsWith('worker')) return wasLast && Math.abs(killedAt - mail.at) < REACH_MS;
      return mail.at > killedAt - REACH_MS && mail.at < backAt + REACH_MS;
    });
    if (outage) usedUp.add(`${outage.killedAt} ${mail.connection}`);
    return outage && 'kill';
  };
}

function unlikeCopies([first, ...repeats]: Mail[]): string[] {
  return repeats.flatMap(({ kind, to, messageId, token, isMarkedAsRepeat }) => {
    const repeat = `A repeat of the ${kind} mail to ${to}`;
    if (messageId !== first?.messageId) return `${repeat} has another Message-ID.`;
    if (kind === 'signIn') return token === first.token ? [] : `${repeat} has another link.`;
    return isMarkedAsRepeat ? [] : `${repeat} is not marked as one.`;
  });
}
