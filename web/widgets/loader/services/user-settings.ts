import { remembered } from '../../../ui/remembered.js';
import type { WorkspaceOptions } from '../options.js';
import { createStore } from '../store.js';

export function userSettingsService({ appId, ui }: WorkspaceOptions, signal: AbortSignal) {
  const language = createStore(ui?.language ?? 'en-US', signal);
  const consent = remembered('localStorage', `callboard.legalApproved.${appId}`);
  return {
    getLanguage: () => language.getData(),
    setLanguage: (next: string) => language.setData(next),
    onLanguageChanged: (listener: (language: string) => void) => language.onChanges(listener),
    getUserLegalApproved: () => consent.get() !== null,
    setUserLegalApproved: (approved = true) => consent.set(approved ? 'true' : null),
  };
}
