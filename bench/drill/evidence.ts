// What a drill has seen, as plain data. The checks read nothing else.

export const TARGETS = ['api1', 'api2', 'worker1', 'worker2', 'temporal', 'postgres'] as const;
export type Target = (typeof TARGETS)[number];

export interface Outage {
  target: Target;
  killedAt: number;
  backAt: number;
}

/** A mail that the relay has taken, whether or not the sender heard so. */
export interface Mail {
  to: string;
  /** The send that it is part of, `signIn`, or `other`. */
  kind: string;
  messageId: string;
  isMarkedAsRepeat: boolean;
  token: string | undefined;
  at: number;
  connection: number;
}

export interface LinkUse {
  /** Whose link it is. Each address is given one. */
  email: string;
  /** `unknown` if no answer came, in which case it may have been spent. */
  answers: ('signedIn' | 'refused' | 'unknown')[];
  /** Whether the session that it opened still worked at the end. */
  sessionLasted?: boolean;
}

export interface Video {
  entryId: string;
  /** Whether its captions are free of what the policy forbids. */
  isClean: boolean;
  /** As the partners should have it in the end. None, if they should not have it. */
  title: string | undefined;
}

export interface RemoteObject {
  partner: string;
  entryId: string;
  title: string;
  isRemoved: boolean;
}

export interface WebhookCall {
  eventId: number;
  type: string;
  entityId: string;
  data: { entryId?: string; outcome?: string };
  isSigned: boolean;
}

export interface Evidence {
  outages: Outage[];
  /** What callers were promised, by an answer of 2xx. */
  accepted: {
    signIns: string[];
    sends: { kind: string; recipients: string[] }[];
    videos: Video[];
    /** The `entityId` of each custom event. */
    orders: string[];
  };
  mails: Mail[];
  /** The relay's connections that it broke itself. */
  cutConnections: number[];
  linkUses: LinkUse[];
  partners: string[];
  remoteObjects: RemoteObject[];
  webhookCalls: WebhookCall[];
  /** The ids of the events in the log that the webhook has subscribed to. */
  loggedEvents: number[];
  /** Rows and runs as they stood at the end. */
  work: { name: string; state: string; isSettled: boolean }[];
  replay: { exitCode: number | null; output: string; expectedRuns: string[] };
  requests: number;
  /** Processes that ended unasked, and answers that no outage excuses. */
  mishaps: string[];
}
