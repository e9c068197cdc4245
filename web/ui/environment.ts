import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { ApiClient, Connection } from '../../api/client.js';
import { localeOf } from './language.js';

/** English is the key. `{name}` stands for a value. */
export type Translate = (english: string, values?: Record<string, string | number>) => string;

/** For each English text, its translations in the order of `languages`. */
export interface Phrasebook {
  languages: string[];
  phrases: Partial<Record<string, string[]>>;
}

export function translatorOf({ languages, phrases }: Phrasebook, language: string | undefined): Translate {
  const locale = localeOf(language).maximize();
  const column = languages.findIndex((it) => it === locale.language || it === `${locale.language}-${locale.script}`);
  return (english, values = {}) =>
    (phrases[english]?.[column] ?? english).replace(/\{(\w+)\}/g, (token, name: string) =>
      String(values[name] ?? token),
    );
}

/** What a component needs of the page or the widget that it is in. */
export interface Environment {
  /** A new one makes every request run again, as after a new session. */
  api: ApiClient;
  connection: Connection;
  locale: string;
  t: Translate;
  /** Hears what a stream or an upload fails with, since those do not go through `api`. */
  onFailure?: (error: unknown) => void;
}

export const EnvironmentContext = createContext<Environment | undefined>(undefined);

export function useEnvironment(): Environment {
  const environment = useContext(EnvironmentContext);
  if (!environment) throw new Error('A component is drawn outside an EnvironmentContext.');
  return environment;
}
