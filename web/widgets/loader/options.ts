// What a host page gives the loader.
import type { ThemeChoice } from '../../ui/theme.js';

export const VISUAL_TYPES = ['page', 'banner', 'popup', 'table', 'dialog'] as const;
export type VisualType = (typeof VISUAL_TYPES)[number];

export interface Session {
  /** A Kaltura session, or an access token. */
  ks?: string;
  partnerId?: string | number;
  /** Where a cookie is the session, a new value says that it was renewed. */
  sessionVersion?: number;
}

/** Any level may give these, besides a widget's own. */
export type Settings = Session & { theme?: ThemeChoice; language?: string; open?: boolean; title?: string } & Record<
    string,
    unknown
  >;

/** An id, a CSS selector or an element. */
export type Target = string | Element | { target: 'body' } | { target: 'element'; elementId: string };

export interface VisualOptions {
  id?: string;
  type: VisualType;
  target: Target;
  settings?: Settings;
}

export interface RuntimeNames {
  widgetName: string;
  runtimeName: string;
}

export interface RuntimeOptions extends RuntimeNames {
  flavor?: string;
  settings?: Settings;
  visuals?: VisualOptions[];
}

export interface WorkspaceOptions {
  serverUrl: string;
  appId: string;
  appVersion: string;
  session?: Session;
  settings?: Settings;
  runtimes: RuntimeOptions[];
  /** Turns the manifest's presets on or off, by name. */
  presets?: Record<string, boolean>;
  ui?: { theme?: ThemeChoice; language?: string; bodyContainer?: { zIndex?: number } };
  devops?: { fetchStrategy?: 'esm' | 'scripts'; toolbox?: boolean };
}

export interface Manifest {
  widgets: Partial<
    Record<string, { runtimes: Partial<Record<string, { version: string; esm: string; script: string }>> }>
  >;
  presets: Record<string, { active: boolean; runtimes: RuntimeOptions[] }>;
}
