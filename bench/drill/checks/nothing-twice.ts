import type { Evidence } from '../evidence.js';
import { groupBy, noneAmong, type Verdict } from './verdict.js';

export function noLinkTwice({ linkUses }: Evidence): Verdict {
  const answers = linkUses.flatMap((use) => use.answers);
  const counts = {
    links: linkUses.length,
    'sign-ins': answers.filter((answer) => answer === 'signedIn').length,
    refusals: answers.filter((answer) => answer === 'refused').length,
  };
  const breaches = linkUses.flatMap((use) => {
    const times = use.answers.filter((answer) => answer === 'signedIn').length;
    return times > 1 ? `The link of ${use.email} worked ${times} times.` : [];
  });
  return { counts, breaches: [...noneAmong(counts), ...breaches] };
}

/** No entry of the load is submitted a second time, so a removed object counts too. */
export function nothingDoubled({ remoteObjects, webhookCalls }: Evidence): Verdict {
  const objects = groupBy(remoteObjects, ({ partner, entryId }) => `The ${partner} has made of ${entryId}`);
  // A webhook may be sent one event twice. Two events for one thing mean that the thing was done twice.
  const events = groupBy(webhookCalls, ({ type, entityId }) => `${type} of ${entityId}`);
  const counts = { 'remote objects': remoteObjects.length, events: events.size };
  const breaches = [
    ...[...objects].flatMap(([made, { length }]) => (length > 1 ? `${made} ${length} objects.` : [])),
    ...[...events].flatMap(([what, calls]) => {
      const { size } = new Set(calls.map(({ eventId }) => eventId));
      return size > 1 ? `${what} happened ${size} times.` : [];
    }),
  ];
  return { counts, breaches: [...noneAmong(counts), ...breaches] };
}
