import { automationSubscribers } from '../activities/events/automations/triggers.js';
import type { SubscriberKind } from '../db/events/dispatch.js';
import { webhookSubscribers } from '../db/events/webhook-queue.js';

/** Whatever users can set off with an event. db/events/dispatch.ts says how to add a kind. */
export const SUBSCRIBER_KINDS: SubscriberKind[] = [webhookSubscribers, automationSubscribers];
