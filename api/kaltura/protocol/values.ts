// Single values, from Kaltura's form to ours and back. A form sends everything as text, and JSON as it is.
import { excerpt } from '../../../domain/engine/storable-text.js';
import { refuse } from './exception.js';

export type Wire = string | number | boolean | null | undefined | Wire[] | { [name: string]: Wire };
export type Given = Record<string, unknown>;

export interface Reader<Ours> {
  /** `name` is the parameter as a form would write it, for refusals. */
  read(given: unknown, name: string): Ours;
  /** Kaltura's names for the fields of ours that it reads. */
  theirNames?: Record<string, string>;
}

export interface Codec<Ours> extends Reader<Ours> {
  write(value: Ours): Wire;
}

const same = <Value>(value: Value) => value;
const invalid = (name: string, why: string) => refuse('INVALID_FIELD_VALUE', name, why);

export const isGroup = (given: unknown): given is Given => typeof given === 'object' && given !== null;

export const text: Codec<string> = {
  read: (given, name) =>
    typeof given === 'string' || typeof given === 'number' || typeof given === 'boolean'
      ? String(given)
      : invalid(name, 'Give a text.'),
  write: same,
};

/** Scripts clear a field by sending it empty. */
export const clearable = { ...text, read: (given: unknown, name: string) => text.read(given, name) || null };

const numberLike = (pattern: RegExp, what: string): Codec<number> => ({
  read(given, name) {
    const written = text.read(given, name).trim();
    return pattern.test(written) ? Number(written) : invalid(name, `Give ${what}.`);
  },
  write: same,
});

export const integer = numberLike(/^-?\d{1,15}$/, 'a whole number');
export const decimal = numberLike(/^-?\d{1,15}(\.\d+)?$/, 'a number');

export const flag: Codec<boolean> = {
  read(given, name) {
    const written = text.read(given, name).trim().toLowerCase();
    if (!['1', 'true', '0', 'false'].includes(written)) invalid(name, 'Give true, false, 1 or 0.');
    return written === '1' || written === 'true';
  },
  write: same,
};

const LAST_UNIX_TIME = 253_402_300_799;

const unixTimePlus = (milliseconds: number): Codec<string> => ({
  read(given, name) {
    const seconds = integer.read(given, name);
    if (seconds < 0 || seconds > LAST_UNIX_TIME) invalid(name, 'Give a Unix time, in seconds.');
    return new Date(seconds * 1000 + milliseconds).toISOString();
  },
  write: (time) => Math.floor(Date.parse(time) / 1000),
});

export const unixTime = unixTimePlus(0);
/** As an upper bound, which takes in the whole of that second. */
export const endOfUnixTime = unixTimePlus(999);

/** Passes as it is. Only for JSON, where the operation checks it. */
export const verbatim = <Ours>(): Codec<Ours> => ({ read: (given) => given as Ours, write: (value) => value as Wire });

/** Kaltura's value for each word of ours. Where two words share one, it is read as the first. */
export function enumOf<const Ours extends string>(theirs: Record<Ours, number | string>) {
  const words = Object.keys(theirs) as Ours[];
  const readAll = (given: unknown, name: string): Ours[] => {
    const written = text.read(given, name).trim();
    const meant = words.filter((word) => String(theirs[word]).toLowerCase() === written.toLowerCase());
    if (meant.length > 0) return meant;
    const known = [...new Set(Object.values(theirs))].join(', ');
    return refuse('INVALID_ENUM_VALUE', name, `"${excerpt(written, 100)}" is not one of ${known}.`);
  };
  const readList = (given: unknown, name: string) =>
    commaList(text)
      .read(given, name)
      .flatMap((it) => readAll(it, name));
  return {
    read: (given: unknown, name: string) => readAll(given, name)[0] as Ours,
    write: (word: Ours): Wire => theirs[word],
    /** For the filters `…Equal` and `…In`: every word that is meant. */
    anyOf: { read: readList },
    /** For `…NotEqual` and `…NotIn`. */
    noneOf: {
      read(given: unknown, name: string) {
        const excluded = readList(given, name);
        return words.filter((word) => !excluded.includes(word));
      },
    },
  };
}

/** A form numbers the items, and writes an empty list as `name[-]=`. */
export function listOf<Item>(item: Codec<Item>): Codec<Item[]> {
  return {
    read(given, name) {
      if (given === '') return [];
      const entries = isGroup(given) ? Object.entries(given).filter(([key]) => key !== '-') : undefined;
      if (!entries?.every(([key]) => /^\d+$/.test(key))) return invalid(name, 'Give a list.');
      return entries.map(([key, value]) => item.read(value, `${name}[${key}]`));
    },
    write: (items) => items.map((it) => item.write(it)),
  };
}

/** As `a, b`. A real list is taken too. */
export function commaList<Item>(item: Codec<Item>, separator = ','): Codec<Item[]> {
  return {
    read(given, name) {
      if (isGroup(given)) return listOf(item).read(given, name);
      const parts = text.read(given, name).split(',');
      return parts.filter((part) => part.trim() !== '').map((part) => item.read(part.trim(), name));
    },
    write: (items) => items.map((it) => item.write(it) as string | number).join(separator),
  };
}

/** For a parameter that clients always send, and of which only these values can be honoured. */
export function only(...values: (string | number | boolean)[]): Reader<undefined> {
  return {
    read(given, name) {
      // Python writes `False`.
      const written = text.read(given, name).toLowerCase();
      if (values.some((value) => String(value).toLowerCase() === written)) return undefined;
      return refuse('INVALID_FIELD_VALUE', name, `Callboard supports only ${values.join(', ')} here.`);
    },
  };
}
