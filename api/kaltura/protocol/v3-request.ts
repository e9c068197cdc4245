// Reads the parameters of /api_v3 from the path, the query, and a body that is a form, JSON or multipart.
import type { Request } from 'express';
import qs from 'qs';
import { messageOf, Problem } from '../../../domain/engine/problem.js';
import { MAX_JSON_BYTES, readBytes, readJson } from '../../http/request-body.js';
import { SentFile } from './parameters.js';
import { isGroup, type Given } from './values.js';

export const MAX_PARAMETERS = 10_000;
const MAX_DEPTH = 16;

/** Reads the parts in their order, and asks before each file what has been sent so far. */
export type ReadParts = (parametersOf: (parts: Part[]) => Given) => Promise<Part[]>;
export type Part = [name: string, value: string | SentFile];

const malformed = (why: string) => new Problem('invalid', 'invalidRequest', `The request cannot be read: ${why}.`);

/** Those of the path, as in `/service/media/action/get/entryId/…`, and of the query. */
export function readUrlParameters(request: Request): Given {
  const segments = request.path
    .replace(/^\/index\.php/, '')
    .split('/')
    .filter(Boolean)
    .map(decodeSegment);
  const inPath = segments.flatMap((name, at): Part[] => (at % 2 === 0 ? [[name, segments[at + 1] ?? '']] : []));
  return nest([...new URLSearchParams(request.originalUrl.split(/\?(.*)/s)[1]), ...inPath]);
}

function decodeSegment(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    throw malformed('its path is not valid percent-encoding');
  }
}

export async function readBodyParameters(request: Request, readParts: ReadParts): Promise<Given> {
  if (request.is('multipart')) return nest(await readParts(nest));
  if (request.is(['json', '+json'])) return nestColons(await readJson(request));
  return nest([...new URLSearchParams((await readBytes(request, MAX_JSON_BYTES)).toString())]);
}

/** `entry[name]` and the older `entry:name` mean the same. Clients put all but the files in a part named `json`. */
function nest(parts: Part[]): Given {
  if (parts.length > MAX_PARAMETERS) throw malformed(`it has over ${MAX_PARAMETERS} parameters`);
  const json = parts.findLast(([name]) => name === 'json')?.[1];
  const flat = parts.filter(([name]) => name !== 'json').map(([name, value]) => [withBrackets(name), value] as const);
  try {
    // qs would take a file for a group of fields, so each goes through as its number.
    const numbered = Object.fromEntries(flat.map(([name], at) => [name, String(at)]));
    const options = { depth: MAX_DEPTH, strictDepth: true, parseArrays: false, plainObjects: true };
    const tree = mapLeaves(qs.parse(numbered, options), (at) => flat[Number(at)]?.[1]);
    return merge(typeof json === 'string' ? nestColons(JSON.parse(json)) : {}, tree);
  } catch (error) {
    throw error instanceof Problem ? error : malformed(messageOf(error));
  }
}

const withBrackets = (name: string) => (name.includes('[') ? name : name.replace(/:([^:]*)/g, '[$1]'));

function nestColons(json: unknown = {}): Given {
  if (!isGroup(json)) throw malformed('its JSON is not an object');
  requireShallow(json, MAX_DEPTH);
  return Object.entries(json).reduce<Given>(
    (all, [name, value]) => {
      const [first = '', ...inner] = name.split(':', MAX_DEPTH);
      return Object.assign(all, {
        [first]: mergeValues(
          all[first],
          inner.reduceRight((it, key) => ({ [key]: it }), value),
        ),
      });
    },
    Object.create(null) as Given,
  );
}

function requireShallow(value: unknown, levels: number): void {
  if (!isGroup(value)) return;
  if (levels < 0) throw malformed(`it is nested over ${MAX_DEPTH} levels deep`);
  for (const inner of Object.values(value)) requireShallow(inner, levels - 1);
}

const isBranch = (value: unknown): value is Given => isGroup(value) && !(value instanceof SentFile);

export function mapLeaves(tree: Given, change: (leaf: unknown) => unknown): Given {
  const changed = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(changed) : isBranch(value) ? mapLeaves(value, change) : change(value);
  return Object.fromEntries(Object.entries(tree).map(([name, value]) => [name, changed(value)]));
}

export function merge(earlier: Given, later: Given): Given {
  const merged = new Map(Object.entries(earlier));
  for (const [name, value] of Object.entries(later)) merged.set(name, mergeValues(merged.get(name), value));
  return Object.fromEntries(merged);
}

const mergeValues = (earlier: unknown, later: unknown) =>
  isBranch(earlier) && isBranch(later) ? merge(earlier, later) : later;
