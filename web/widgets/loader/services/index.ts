import type { Connection } from '../../../../api/client.js';
import type { WorkspaceOptions } from '../options.js';
import { analyticsService } from './analytics.js';
import { developerService, type RuntimeListing } from './developer.js';
import { iframesService } from './iframes.js';
import { loggerService } from './logger.js';
import { pubSubService } from './pub-sub.js';
import { storageService } from './storage.js';
import { themeService } from './theme.js';
import { userSettingsService } from './user-settings.js';
import { visualsService, type FindRuntime } from './visuals.js';

export const SERVICE_IDS = {
  'unisphere.service.pub-sub': 'pubSub',
  'unisphere.service.storage': 'storage',
  'unisphere.service.theme': 'theme',
  'unisphere.service.user-settings': 'userSettings',
  'unisphere.service.kaltura-analytics': 'analytics',
  'unisphere.service.logger': 'logger',
  'unisphere.service.iframes': 'iframes',
  'unisphere.service.developer': 'developer',
  'unisphere.service.utils': 'utils',
} as const;

export type ServiceId = keyof typeof SERVICE_IDS;
export type ServiceOf<Id extends ServiceId> = Services[(typeof SERVICE_IDS)[Id]];

interface Needs {
  options: WorkspaceOptions;
  /** Each service cleans up when it is aborted. */
  signal: AbortSignal;
  slots: RuntimeListing;
  getRuntime: FindRuntime;
  connection: () => Connection;
  restyle: () => void;
}

export type Services = ReturnType<typeof createServices>['services'];

export function createServices({ options, signal, slots, getRuntime, connection, restyle }: Needs) {
  const logger = loggerService();
  const pubSub = pubSubService(signal);
  const { theme, sheetsFor } = themeService(options.ui?.theme ?? 'light', restyle, signal);
  const services = {
    pubSub,
    theme,
    logger,
    storage: storageService(signal),
    userSettings: userSettingsService(options, signal),
    analytics: analyticsService(options, connection, signal),
    iframes: iframesService(signal),
    developer: developerService(options, slots, pubSub, signal),
    utils: visualsService(getRuntime, theme.getTheme),
  };
  return { services, sheetsFor };
}
