import { Personaliser } from '../../adapters/mail/personaliser.js';
import { MailComposer } from '../../adapters/smtp/mail-composer.js';
import type { OutgoingMail } from '../../adapters/smtp/outgoing-mail.js';
import type { Scope } from '../../db/database.js';
import { getAccountSettings } from '../../db/identity/accounts.js';
import { findUser } from '../../db/identity/users.js';
import { readAttachments } from '../../db/messaging/attachments.js';
import type { BulkMessage } from '../../db/messaging/bulk-messages.js';
import type { DueDelivery } from '../../db/messaging/sending-rounds.js';
import { findUnsubscribeUriOf } from '../../db/messaging/unsubscribe-uris.js';
import { isLoopbackUrl } from '../../domain/engine/reachable-address.js';
import { messageIdOf, type DeliveryOutcome } from '../../domain/messaging/delivery.js';
import { screenRecipient } from '../../domain/messaging/delivery-screening.js';
import { placeholderFor, planMail, type Slot } from '../../domain/messaging/mail-plan.js';
import { valueOf } from '../../domain/messaging/recipient-field.js';
import type { ActivityDependencies } from '../engine/dependencies.js';

/** What the provider has to say about how a mail is written. */
export interface WritingOptions {
  /** Whether the mail stays on this machine, where a link to loopback works. */
  staysLocal: boolean;
  unsubscribeClickTracking: boolean;
}

export interface MailWriter {
  /** The recipients' values that it needs. */
  slots: Slot[];
  sender: string;
  copies: string[];
  /** Gives the person's mail, or why they get none. */
  write(delivery: DueDelivery): Promise<{ to: string; mail: OutgoingMail } | { outcome: DeliveryOutcome }>;
}

export async function openMailWriter(
  { secrets, publicUrl }: Pick<ActivityDependencies, 'secrets' | 'publicUrl'>,
  scope: Scope,
  message: BulkMessage,
  { staysLocal, unsubscribeClickTracking }: WritingOptions,
): Promise<MailWriter> {
  const isTest = message.purpose === 'test';
  const isNotice = message.purpose === 'notice';
  const settings = await getAccountSettings(scope);
  // A tracked link that leads to our loopback would be dead on the reader's machine.
  const mayTrack = staysLocal || !isLoopbackUrl(publicUrl);
  const personaliser = new Personaliser(planMail(message.content, message.sharedValues), {
    secrets,
    publicUrl,
    message,
    unsubscribeUri: await findUnsubscribeUriOf(scope, message.appGuid),
    tracking: {
      opens: mayTrack && message.trackOpens && settings.trackOpens,
      clicks: mayTrack && message.trackClicks && settings.trackClicks,
      unsubscribeClicks: unsubscribeClickTracking,
    },
    canBeLeft: !isNotice,
  });
  const { slots } = personaliser.plan;
  const composer = new MailComposer(personaliser.plan, message.content, await readAttachments(scope, message.id));
  const { sender, copies } = composer;
  const needs = { slots: message.onMissingValue === 'blank' ? [] : slots, signsIn: personaliser.signsIn && !isTest };
  const standIn = isTest && { userStatus: 'active', values: await sampleValues(scope, slots, message.userIds[0]) };

  function withOwnValues(due: DueDelivery): DueDelivery {
    if (due.sealedValues === null) return due;
    const own = new Map(Object.entries(JSON.parse(secrets.open(due.sealedValues)) as Record<string, string>));
    return {
      ...due,
      values: slots.map(({ field }, index) => own.get(field.name) ?? due.values[index] ?? null),
      userStatus: due.userId === null ? 'active' : due.userStatus,
      optedOut: due.optedOut && !isNotice,
    };
  }

  return {
    slots,
    sender,
    copies,
    async write(due) {
      const delivery = standIn ? { ...due, ...standIn } : withOwnValues(due);
      const screened = screenRecipient(delivery, needs);
      if ('outcome' in screened) return screened;
      const made = await personaliser.make(delivery);
      if ('error' in made) return { outcome: { status: 'error', attempts: delivery.attempts, error: made.error } };
      const to = screened.address;
      const messageId = messageIdOf(message.id, delivery.position, sender);
      return { to, mail: composer.mailFor({ ...made, to, messageId, repeat: delivery.repeated }) };
    },
  };
}

async function sampleValues(scope: Scope, slots: Slot[], userId: string | undefined) {
  const user = userId === undefined ? undefined : await findUser(scope, userId);
  return slots.map(({ field }) => (user ? valueOf(field, user) : placeholderFor(field.name)));
}
