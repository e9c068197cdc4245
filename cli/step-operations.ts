import { secretBox } from '../adapters/secret-box.js';
import { Wakeups } from '../db/engine/wakeups.js';
import type { AdmitOperation } from '../db/events/automations/step-operations.js';
import { NOWHERE } from '../domain/analytics/playback-event.js';
import { required, type Config } from '../runtime/config.js';
import type { Services } from '../runtime/services.js';
import { apiSettingsFrom } from './api-settings.js';

/** Gives a worker the API's operations. It loads them at the first step, so a worker that takes none stays small. */
export function stepOperationsFor(config: Config, services: Services): AdmitOperation {
  let loading: Promise<AdmitOperation> | undefined;

  async function load(): Promise<AdmitOperation> {
    const { registry } = await import('../api/registry.js');
    const { operationsForSteps } = await import('../api/events/automations/step-operations.js');
    return operationsForSteps(registry, {
      ...services,
      settings: apiSettingsFrom(config),
      secrets: secretBox(required(config, 'SECRET_KEY')),
      locate: () => NOWHERE,
      // These three serve sign-ins and streams, which cannot be steps.
      socialProviders: [],
      wakeups: new Wakeups(services.db),
      stopping: AbortSignal.abort(),
    });
  }

  return async (...step) => (await (loading ??= load()))(...step);
}
