import { Headers, type Response } from 'undici';
import { codeOf, invalidField, Problem, type Reason } from '../../../domain/engine/problem.js';
import type { Json, JsonObject } from '../../../domain/events/automations/definition.js';
import { secondsOf } from '../../hosted-faults.js';
import type { OutboundGuard } from '../../outbound/outbound-guard.js';
import { requireKeepable } from './rendering.js';

const TIMEOUT_MS = 30_000;
const NEVER_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT/;
const OWN_HEADERS = /^(host|content-length|transfer-encoding|connection|keep-alive|upgrade|expect|idempotency-key)$/i;

export type UrlRequest = { method: string; url: string; headers: Record<string, string>; body?: Json };

export type UrlOutcome =
  | { answer: JsonObject }
  /** Worth another try. `inDoubt` if the other side may have acted without saying so. */
  | { fault: Reason; inDoubt: boolean; retryAfterSeconds?: number | undefined };

export function checkUrl(written: string): void {
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password) return;
  throw invalidField('url', 'invalidUrl', 'Give an http or https URL, with any login in a header.');
}

export function checkHeader(name: string, value: string): void {
  if (OWN_HEADERS.test(name) || !/^[\w!#$%&'*+.^`|~-]+$/.test(name))
    throw invalidField(`headers.${name}`, 'invalidHeader', 'A step cannot set a header of this name.');
  if (!/^[\t -~]*$/.test(value))
    throw invalidField(`headers.${name}`, 'invalidHeader', 'A header holds printable ASCII alone.');
}

export function checkRequest({ url, headers }: UrlRequest): void {
  checkUrl(url);
  for (const [name, value] of Object.entries(headers)) checkHeader(name, value);
}

/** Redirects are not followed, since the headers may hold a secret that is meant for this host. */
export async function callUrl(outbound: OutboundGuard, request: UrlRequest, key: string): Promise<UrlOutcome> {
  const { method, url, body } = request;
  const headers = new Headers(request.headers);
  const isAsWritten = typeof body === 'string' && headers.has('Content-Type');
  if (body !== undefined && !headers.has('Content-Type')) headers.set('Content-Type', 'application/json');
  headers.set('Idempotency-Key', key);
  try {
    const sent = { method, headers, body: isAsWritten ? body : JSON.stringify(body) };
    const response = await outbound.fetch(url, {
      ...sent,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    if (response.ok) return { answer: await readAnswer(response) };
    const { status } = response;
    // Whole or not at all: it is cut once its secrets are hidden, since half of one would not be found.
    const said = (await readText(response).catch(() => '')).trim();
    const fault = { code: `http${status}`, message: `The URL answered ${status}${said ? `: ${said}` : '.'}` };
    if (status < 500 && status !== 408 && status !== 429) throw new Problem('invalid', fault.code, fault.message);
    // A gateway that gave up does not know what the server behind it did.
    const inDoubt = status === 502 || status === 504;
    return { fault, inDoubt, retryAfterSeconds: secondsOf(response.headers.get('Retry-After')) };
  } catch (error) {
    if (error instanceof Problem) throw error;
    const cause = error instanceof Error && error.name === 'TimeoutError' ? 'timeout' : (codeOf(error) ?? 'no answer');
    const fault = { code: 'urlUnreachable', message: `The URL did not answer (${cause}).` };
    return { fault, inDoubt: !NEVER_CONNECTED.test(cause) };
  }
}

async function readText(response: Response): Promise<string> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
    requireKeepable('The answer', (size += chunk.length));
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

async function readAnswer(response: Response): Promise<JsonObject> {
  const text = await readText(response);
  const { 'set-cookie': _, ...headers } = Object.fromEntries(response.headers);
  return { status: response.status, headers, body: /json/i.test(headers['content-type'] ?? '') ? parsed(text) : text };
}

const MAX_NESTING = 64;

/** What is no JSON after all, or is nested beyond reason, stays text. */
function parsed(text: string): Json {
  const isShallow = (value: unknown, room: number): boolean =>
    typeof value !== 'object' || !value || (room > 0 && Object.values(value).every((it) => isShallow(it, room - 1)));
  try {
    const value = JSON.parse(text) as Json;
    return isShallow(value, MAX_NESTING) ? value : text;
  } catch {
    return text;
  }
}
