// What a runtime is, whether ours or a host page's own.
import type { Schema } from '@cfworker/json-schema';
import type { Connection } from '../../../api/client.js';
import type { Session, Settings, VisualType } from './options.js';
import type { Services } from './services/index.js';
import type { Store } from './store.js';

export interface RuntimeContext {
  flavor: string | undefined;
  services: Services;
  /** Aborted when the runtime is killed. */
  signal: AbortSignal;
  connectionFor: (settings: Session) => Connection;
}

/** One place in which a runtime draws. */
export interface Stage {
  id: string;
  type: VisualType;
  /** Inside a shadow root, and empty at first. */
  element: HTMLElement;
  /** What the cascade gives here. It changes with any level, and with the session, theme and language. */
  settings: Store<Settings>;
  /** Of a dialog or a popup. */
  setOpen: (open: boolean) => void;
}

export interface RuntimeInstance {
  /** Gives the function that cleans up, if there is anything to do. */
  mount(stage: Stage): (() => void) | void;
  /** Become methods of the runtime that the host page holds. */
  methods?: Record<string, (...input: never[]) => unknown>;
}

export interface RuntimeDefinition {
  styles?: string;
  defaults?: Settings;
  /** JSON Schema, for what the cascade gives a visual. */
  settingsSchema?: Schema;
  create(context: RuntimeContext): RuntimeInstance;
}
