import { analyticsActivities } from '../activities/analytics/index.js';
import { conferenceActivities, conferenceRows } from '../activities/conference/index.js';
import { distributionActivities, distributionRows } from '../activities/distribution/index.js';
import { distributionReaction } from '../activities/distribution/reaction.js';
import type { ActivityDependencies } from '../activities/engine/dependencies.js';
import { engineActivities } from '../activities/engine/index.js';
import { automationActivities, automationRows } from '../activities/events/automations/index.js';
import { eventsActivities, reactionRows } from '../activities/events/index.js';
import { webhookActivities, webhookRows } from '../activities/events/webhooks.js';
import { identityActivities, identityRows } from '../activities/identity/index.js';
import { inboxActivities, inboxRows } from '../activities/inbox/index.js';
import { mediaActivities, mediaRows } from '../activities/media/index.js';
import { messagingActivities, messagingRows } from '../activities/messaging/index.js';
import { reportActivities, reportRows } from '../activities/messaging/reports.js';
import { moderationActivities, moderationReaction, moderationRows } from '../activities/moderation/index.js';
import { groupSyncRows, ssoActivities } from '../activities/sso/index.js';

/** The activities of all areas. They share one namespace, so a name used twice stops the worker from starting. */
export function allActivities(dependencies: ActivityDependencies): object {
  const runBackedRows = [
    reactionRows,
    webhookRows,
    identityRows,
    messagingRows,
    reportRows,
    inboxRows,
    mediaRows,
    moderationRows,
    distributionRows,
    groupSyncRows,
    automationRows,
    conferenceRows,
  ].flatMap((rowsOf) => rowsOf(dependencies));
  const entries = [
    engineActivities(dependencies, runBackedRows),
    identityActivities(dependencies),
    messagingActivities(dependencies),
    reportActivities(dependencies),
    inboxActivities(dependencies),
    mediaActivities(dependencies),
    moderationActivities(dependencies),
    distributionActivities(dependencies),
    webhookActivities(dependencies),
    ssoActivities(dependencies),
    automationActivities(dependencies),
    conferenceActivities(dependencies),
    analyticsActivities(dependencies),
    eventsActivities(dependencies, { moderation: moderationReaction, distribution: distributionReaction }),
  ].flatMap((area) => Object.entries(area));

  const repeated = entries.find(([name], index) => entries.findIndex(([other]) => other === name) !== index);
  if (repeated) throw new Error(`Two areas have an activity named ${repeated[0]}.`);
  return Object.fromEntries(entries);
}
