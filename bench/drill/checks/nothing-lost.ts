import type { Evidence } from '../evidence.js';
import { groupBy, noneAmong, type Verdict } from './verdict.js';

/** Whatever a caller was promised has reached its receiver, as it was last asked for. */
export function nothingLost(evidence: Evidence): Verdict {
  const { signIns, sends, videos, orders } = evidence.accepted;
  const counts = {
    'sign-in mails': signIns.length,
    sessions: evidence.linkUses.filter(({ sessionLasted }) => sessionLasted !== undefined).length,
    'bulk mails': sends.flatMap(({ recipients }) => recipients).length,
    videos: videos.length,
    'posted events': orders.length,
    'events for the webhook': evidence.loggedEvents.length,
  };
  const kinds = [lostMails, lostSignIns, lostAnalyses, wrongAtPartners, lostEvents];
  return { counts, breaches: [...noneAmong(counts), ...kinds.flatMap((lostIn) => lostIn(evidence))] };
}

function lostMails({ accepted, mails }: Evidence): string[] {
  const arrived = new Set(mails.map(({ kind, to }) => `${kind} ${to}`));
  return [{ kind: 'signIn', recipients: accepted.signIns }, ...accepted.sends].flatMap(({ kind, recipients }) =>
    recipients.filter((to) => !arrived.has(`${kind} ${to}`)).map((to) => `${to} never got the ${kind} mail.`),
  );
}

function lostSignIns({ linkUses }: Evidence): string[] {
  return linkUses.flatMap(({ email, answers, sessionLasted }) => {
    if (answers.every((answer) => answer === 'refused')) return `The link of ${email} never worked.`;
    return sessionLasted === false ? `The session of ${email} is gone.` : [];
  });
}

function lostAnalyses({ accepted, webhookCalls }: Evidence): string[] {
  const reports = webhookCalls.filter(({ type }) => type === 'moderationTask.ready');
  const reportsByEntry = groupBy(reports, ({ data }) => data.entryId);
  return accepted.videos.flatMap(({ entryId, isClean }) => {
    const expected = isClean ? 'pass' : 'reject';
    const outcomes = reportsByEntry.get(entryId)?.map(({ data }) => data.outcome) ?? ['nothing'];
    const wrong = outcomes.find((outcome) => outcome !== expected);
    return wrong ? `The analysis of ${entryId} gave ${wrong}, and not ${expected}.` : [];
  });
}

function wrongAtPartners({ accepted, partners, remoteObjects }: Evidence): string[] {
  const held = groupBy(remoteObjects, ({ partner, entryId }) => `${partner} ${entryId}`);
  return partners.flatMap((partner) =>
    accepted.videos.flatMap(({ entryId, isClean, title }) => {
      const objects = held.get(`${partner} ${entryId}`) ?? [];
      if (!isClean && objects.length > 0) return `The ${partner} was sent ${entryId}, which the policy forbids.`;
      const shown = objects.find(({ isRemoved }) => !isRemoved)?.title;
      return shown === title
        ? []
        : `For ${entryId} the ${partner} has ${shown ?? 'nothing'}, and not ${title ?? 'nothing'}.`;
    }),
  );
}

function lostEvents({ accepted, loggedEvents, webhookCalls }: Evidence): string[] {
  const signed = webhookCalls.filter(({ isSigned }) => isSigned);
  const arrived = new Set(signed.flatMap(({ eventId, entityId }) => [eventId, entityId]));
  return [...accepted.orders, ...loggedEvents]
    .filter((event) => !arrived.has(event))
    .map((event) => `The event ${event} never reached the endpoint with a good signature.`);
}
