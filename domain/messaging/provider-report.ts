// What becomes of a mail after the hand-over. Reports come late, twice and in any order, so each rule here picks a
// greatest or an earliest, which gives the same result however they come.
import type { EventType } from '../events/event-types.js';
import type { DeliveryError, DeliveryRef, DeliveryStatus } from './delivery.js';

/** Each outranks those before it. A mailbox may take a mail and bounce it afterwards. */
export const STATUS_REPORT_KINDS = [
  'processed',
  'deferred',
  'delivered',
  'dropped',
  'softBounce',
  'hardBounce',
] as const;
type StatusReportKind = (typeof STATUS_REPORT_KINDS)[number];

export const ENGAGEMENTS = ['opened', 'clicked', 'spamReported', 'unsubscribed'] as const;
export type Engagement = (typeof ENGAGEMENTS)[number];

/** Providers speak of engagement as statuses, so a search by status takes these words too. */
export const ENGAGEMENT_OF_STATUS = {
  open: 'opened',
  click: 'clicked',
  spamreport: 'spamReported',
  unsubscribed: 'unsubscribed',
} as const satisfies Record<string, Engagement>;
export type EngagementStatus = keyof typeof ENGAGEMENT_OF_STATUS;

/** Each outranks those before it, so that lifting a bounce never lifts more. */
export const SUPPRESSION_REASONS = ['hardBounce', 'manual', 'complaint'] as const;
export type SuppressionReason = (typeof SUPPRESSION_REASONS)[number];

export const MAX_DETAIL_LENGTH = 1_000;

export interface Finding {
  kind: StatusReportKind | Engagement | 'resubscribed';
  errorCode?: DeliveryError['code'];
  detail?: string;
}

export interface ProviderReport extends Finding {
  delivery: DeliveryRef;
  /** Whom it is about, in normal form. The cc and bcc copies of a mail carry the same key as the addressee's. */
  recipient: string;
  /** Milliseconds since 1970. */
  at: number;
}

/** The part of a delivery that reports change. Times are milliseconds since 1970. */
export interface ReportedState extends Record<`${Engagement}At`, number | null> {
  status: DeliveryStatus;
  errorCode: DeliveryError['code'] | null;
  detail: string | null;
  report: StatusReportKind | null;
  reportedAt: number | null;
  reportsVoidUntil: number | null;
}

const DELIVERY_KEY = /^([\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})\.([1-9]\d{0,8})$/;

/** Undoes `deliveryKeyOf`. */
export function parseDeliveryKey(key: string): DeliveryRef | undefined {
  const [, bulkMessageId, position] = DELIVERY_KEY.exec(key.toLowerCase()) ?? [];
  return bulkMessageId ? { bulkMessageId, position: Number(position) } : undefined;
}

/** Gives the same object if the report holds nothing new. */
export function afterReport<State extends ReportedState>(state: State, report: ProviderReport): State {
  const { kind, at, errorCode = null, detail = null } = report;
  if (kind === 'resubscribed') return state;
  if (isEngagement(kind)) {
    const earlier = impliedBy(kind).filter((engagement) => at < (state[`${engagement}At`] ?? Infinity));
    return earlier.reduce((rest, engagement) => ({ ...rest, [`${engagement}At`]: at }), state);
  }
  if (at <= (state.reportsVoidUntil ?? -Infinity)) return state;
  const status = kind === 'softBounce' || kind === 'hardBounce' ? 'bounce' : kind;
  const next = { ...state, status, errorCode, detail, report: kind, reportedAt: at };
  return outranks(next, state) ? next : state;
}

/** Whoever clicks has opened the mail, even with its images off. */
export function impliedBy(engagement: Engagement): Engagement[] {
  return engagement === 'clicked' ? ['opened', 'clicked'] : [engagement];
}

function isEngagement(kind: string): kind is Engagement {
  return ENGAGEMENTS.some((engagement) => engagement === kind);
}

/** Any report outranks what the sender knew. Among equals the later wins, and then the words break the tie. */
function outranks(one: ReportedState, other: ReportedState): boolean {
  const rankOf = ({ report }: ReportedState) => (report ? STATUS_REPORT_KINDS.indexOf(report) : -1);
  const wordsOf = ({ errorCode, detail }: ReportedState) => `${errorCode} ${detail}`;
  const lead = rankOf(one) - rankOf(other) || Number(one.reportedAt) - Number(other.reportedAt);
  return lead === 0 ? wordsOf(one) > wordsOf(other) : lead > 0;
}

export type DeliveryEventType = Extract<EventType, `delivery.${string}`>;

const EVENT_OF: Partial<Record<DeliveryStatus, DeliveryEventType>> = {
  deferred: 'delivery.deferred',
  delivered: 'delivery.delivered',
  dropped: 'delivery.dropped',
  bounce: 'delivery.bounced',
};

export function eventsBetween(before: ReportedState, after: ReportedState): DeliveryEventType[] {
  const ofStatus = before.status === after.status ? undefined : EVENT_OF[after.status];
  const firsts = ENGAGEMENTS.filter((name) => before[`${name}At`] === null && after[`${name}At`] !== null);
  return [...(ofStatus ? [ofStatus] : []), ...firsts.map((name) => `delivery.${name}` as const)];
}

/** Only news suppresses, so that a repeated report cannot bring back what an operator has removed. */
export function suppressionBetween(before: ReportedState, after: ReportedState): SuppressionReason | undefined {
  if (before.spamReportedAt === null && after.spamReportedAt !== null) return 'complaint';
  return before.report !== 'hardBounce' && after.report === 'hardBounce' ? 'hardBounce' : undefined;
}
