import type { DateOrder } from '../../domain/identity/written-date.js';
import type { MissingValuePolicy } from '../../domain/messaging/mail-plan.js';

export interface SendOptions {
  to: string;
  subject: string;
  body: string;
  from?: string;
  param?: Record<string, string>;
  rate?: number;
  sendAt?: string;
  onMissingValue: MissingValuePolicy;
  encoding?: string;
  dateOrder?: DateOrder;
  patience: number;
  dryRun?: boolean;
  json?: boolean;
}
