import { callForPapers, distribution, hostEvents, messaging, moderation } from './back-office.js';
import { playback, reactions, realTime } from './playback.js';
import { bandwidth, contributions, storage } from './usage.js';

/** By the name in their path. */
export const REPORTS = {
  playback,
  'real-time': realTime,
  reactions,
  contributions,
  bandwidth,
  storage,
  messaging,
  moderation,
  distribution,
  talks: callForPapers,
  apps: hostEvents,
};
export type ReportName = keyof typeof REPORTS;
