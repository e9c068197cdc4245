import { activityInfo } from '@temporalio/activity';
import type { Logger } from 'pino';
import type { Ffmpeg } from '../../adapters/ffmpeg/ffmpeg.js';
import type { FileStorage } from '../../adapters/file-storage.js';
import type { Labellers } from '../../adapters/labelling/labeller.js';
import type { ContentReviewer } from '../../adapters/moderation/content-reviewer.js';
import type { OutboundGuard } from '../../adapters/outbound/outbound-guard.js';
import type { SecretBox } from '../../adapters/secret-box.js';
import type { SendMail } from '../../adapters/smtp/single-mail.js';
import type { TemporalGateway } from '../../adapters/temporal/temporal-gateway.js';
import type { SendSms } from '../../adapters/twilio.js';
import type { XmlTools } from '../../adapters/xml/xml-tools.js';
import type { Database, Scope } from '../../db/database.js';
import type { AdmitOperation } from '../../db/events/automations/step-operations.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import type { RoundSlots } from '../../domain/messaging/round-slots.js';
import type { MailOutlets } from '../messaging/mail-outlets.js';

export interface ActivityDependencies {
  db: Database;
  files: FileStorage;
  outbound: OutboundGuard;
  xml: XmlTools;
  ffmpeg: Ffmpeg;
  reviewer: ContentReviewer;
  labellers: Labellers;
  secrets: SecretBox;
  publicUrl: string;
  mailFrom: string | undefined;
  mailOutlets: MailOutlets;
  roundSlots: RoundSlots;
  /** On connections of its own, so that it never waits behind a bulk send. */
  sendMail: SendMail;
  sendSms: SendSms | undefined;
  admitOperation: AdmitOperation;
  temporal: TemporalGateway;
  outbox: { nudge(): void };
  log: Logger;
}

/** The scope of a step. `operator` marks a change that somebody asked for through Temporal. */
export function scopeOf(
  db: Database,
  { accountId }: EntityRef,
  actor: 'workflow' | 'operator' = 'workflow',
): Scope & { db: Database } {
  return { db, accountId, actor: { type: actor, id: activityInfo().workflowExecution?.workflowId } };
}
