import type { z } from 'zod';
import { automationEvents } from './catalogue/automations.js';
import { conferenceEvents } from './catalogue/conference.js';
import { distributionEvents } from './catalogue/distribution.js';
import type { EventKind } from './catalogue/event-kind.js';
import { accessEvents, identityEvents } from './catalogue/identity.js';
import { inboxEvents } from './catalogue/inbox.js';
import { mediaEvents } from './catalogue/media.js';
import { messagingEvents } from './catalogue/messaging.js';
import { moderationEvents } from './catalogue/moderation.js';
import { ssoEvents } from './catalogue/sso.js';
import { webhookEvents } from './catalogue/webhooks.js';

/** What can happen, under the heading that documents it. The part of a type before the dot is that of its entity. */
export const CATALOGUE = {
  'People and sign-in': identityEvents,
  'Single sign-on and OAuth': ssoEvents,
  Mail: messagingEvents,
  Inbox: inboxEvents,
  Media: mediaEvents,
  Moderation: moderationEvents,
  Distribution: distributionEvents,
  Conferences: conferenceEvents,
  Webhooks: webhookEvents,
  Automations: automationEvents,
} satisfies Record<string, Record<string, EventKind>>;

type Group = (typeof CATALOGUE)[keyof typeof CATALOGUE] | typeof accessEvents;
type AllOf<Union> = (Union extends unknown ? (each: Union) => void : never) extends (all: infer All) => void
  ? All
  : never;
type Kinds = AllOf<Group>;

export type EventType = keyof Kinds;
/** What callers post. */
export type CustomEventType = `custom.${string}`;

type DataByType = { [Type in EventType]: z.input<Kinds[Type]['data']> };
/** Where the type is one of several, the data has to suit them all. */
export type EventData<Type extends EventType> = AllOf<DataByType[Type]>;
/** The types whose data is the names of the changed fields. */
export type UpdateEventType = {
  [Type in EventType]: { fields: string[] } extends Required<DataByType[Type]> ? Type : never;
}[EventType];

const entityKinds = Object.values(CATALOGUE).flatMap((group) => Object.entries<EventKind>(group));
export const EVENT_KINDS: ReadonlyMap<string, EventKind> = new Map([...entityKinds, ...Object.entries(accessEvents)]);

/** All but the refusals of access. */
export const ENTITY_EVENT_TYPES = entityKinds.map(([type]) => type) as [EventType, ...EventType[]];
export const EVENT_TYPES = [...EVENT_KINDS.keys()] as [EventType, ...EventType[]];

export function entityTypeOf(type: string): string {
  return type.slice(0, type.indexOf('.'));
}
