import type { Connection } from '../../../../api/client.js';
import type { WorkspaceOptions } from '../options.js';

export interface ReportedEvent extends Record<string, unknown> {
  eventType: string;
}

export function analyticsService(
  { appId, appVersion }: WorkspaceOptions,
  _connection: () => Connection,
  signal: AbortSignal,
) {
  const versions = new Map([[appId, appVersion]]);
  const waiting: ReportedEvent[] = [];
  signal.addEventListener('abort', () => waiting.splice(0));
  return {
    registerUnisphereApp: (app: { analyticsAppId: string; appVersion: string }) =>
      void versions.set(app.analyticsAppId, app.appVersion),
    report: (analyticsAppId: string, event: ReportedEvent) =>
      void waiting.push({ ...event, appId: analyticsAppId, appVersion: versions.get(analyticsAppId) }),
  };
}
