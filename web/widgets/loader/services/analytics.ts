import type { Connection } from '../../../../api/client.js';
import { randomId } from '../../../ui/random-id.js';
import { remembered } from '../../../ui/remembered.js';
import type { WorkspaceOptions } from '../options.js';

export interface ReportedEvent extends Record<string, unknown> {
  eventType: string;
}

const PAUSE_MS = 5000;
/** A browser lets 64 KB outlive the page, so a batch stays well under that. */
const BATCH_SIZE = 25;
const MAX_AGE_MS = 3_600_000;

/** Sends events in batches. Each has an id, so a batch that may not have arrived is sent again. */
export function analyticsService(
  { appId, appVersion }: WorkspaceOptions,
  connection: () => Connection,
  signal: AbortSignal,
) {
  const versions = new Map([[appId, appVersion]]);
  const viewer = remembered('localStorage', 'callboard.viewer');
  /** By where they go and under which session. `at` is by a clock that nobody can set. */
  const waiting = new Map<string, { at: number; event: object }[]>();
  let timer = 0;

  function enqueue(target: string, items: { at: number; event: object }[]): void {
    waiting.set(target, [...(waiting.get(target) ?? []), ...items]);
    if (!signal.aborted) timer ||= window.setTimeout(flush, PAUSE_MS);
  }

  function flush(): void {
    clearTimeout(timer);
    timer = 0;
    for (const [target, items] of waiting) while (items.length > 0) void send(target, items.splice(0, BATCH_SIZE));
  }

  async function send(target: string, items: { at: number; event: object }[]): Promise<void> {
    const [url, headers, viewerId] = JSON.parse(target) as [string, Record<string, string>, string?];
    const now = performance.now();
    const events = items.map(({ at, event }) => ({ ...event, secondsAgo: Math.min(now - at, MAX_AGE_MS) / 1000 }));
    const body = JSON.stringify({ viewerId, events });
    const answer = await fetch(url, { method: 'POST', keepalive: true, headers, body }).catch(() => undefined);
    if (!answer || answer.status >= 429)
      enqueue(
        target,
        items.filter(({ at }) => now - at < MAX_AGE_MS),
      );
    // A request that may outlive the page stays open until its answer is read.
    const text = await answer?.text().catch(() => '');
    if (!answer?.ok && text) console.warn(text);
  }

  addEventListener('visibilitychange', flush, { signal });
  addEventListener('pagehide', flush, { signal });
  signal.addEventListener('abort', flush);

  return {
    registerUnisphereApp: (app: { analyticsAppId: string; appVersion: string }) =>
      void versions.set(app.analyticsAppId, app.appVersion),
    /** A widget that has a session of its own gives its connection. */
    report(app: string, { eventType: type, ...data }: ReportedEvent, { url, apiKey, accountId } = connection()): void {
      const isPlayback = app === 'callboard.player';
      if (isPlayback && !viewer.get()) viewer.set(randomId());
      const target = JSON.stringify([
        `${url}/api/v1/analytics/${isPlayback ? 'playback' : 'app'}-events`,
        {
          'Content-Type': 'application/json',
          Authorization: apiKey ? `Bearer ${apiKey}` : undefined,
          'X-Account': accountId || undefined,
        },
        ...(isPlayback ? [viewer.get()] : []),
      ]);
      const fields = isPlayback ? data : { appId: app, appVersion: versions.get(app), data };
      enqueue(target, [{ at: performance.now(), event: { ...fields, type, id: randomId() } }]);
      // A player says its last words after the workspace has been killed.
      if (signal.aborted) flush();
    },
  };
}
