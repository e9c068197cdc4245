export const PLAYBACK_EVENT_TYPES = [
  'impression',
  'play',
  'resume',
  'progress',
  'quartile',
  'pause',
  'ended',
  'seek',
  'speed',
  'captions',
  'fullscreen',
  'share',
  'download',
  'reportClicked',
  'reportSubmitted',
] as const;
export type PlaybackEventType = (typeof PLAYBACK_EVENT_TYPES)[number];

export const QUARTILES = [25, 50, 75, 100];
export const DEVICES = ['desktop', 'mobile', 'tablet', 'tv', 'other'] as const;
export const ENTRY_SOURCES = ['upload', 'url', 'none'] as const;

/** A player may send an event this late. */
export const MAX_EVENT_AGE_SECONDS = 24 * 3600;
/** For so long an event is kept beside its roll-up, and a repeat is known as one. */
export const RAW_EVENT_DAYS = 7;

/** Names what can happen only once in a play, whatever ids the player gives its reports of it. */
export function milestoneOf({ type, value }: { type: PlaybackEventType; value?: unknown }): string | undefined {
  if (type === 'quartile') return `quartile ${String(value)}`;
  return type === 'impression' || type === 'play' ? type : undefined;
}

export interface Place {
  /** ISO 3166-1, such as DE. */
  country: string | null;
  /** The country and its subdivision, such as DE-BY. */
  region: string | null;
}

export const NOWHERE: Place = { country: null, region: null };

/** Proxies write XX or ZZ for an unknown country. */
export function placeOf(givenCountry = '', subdivision = ''): Place {
  const country = givenCountry.trim().toUpperCase();
  if (!/^[A-Z]{2}$/.test(country) || country === 'XX' || country === 'ZZ') return NOWHERE;
  const code = /^(?:[A-Z]{2}-)?([A-Z\d]{1,3})$/.exec(subdivision.trim().toUpperCase())?.[1];
  return { country, region: code ? `${country}-${code}` : null };
}
