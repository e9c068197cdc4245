// Requests as the Standard Webhooks specification describes them: https://www.standardwebhooks.com
import { createHmac, randomBytes } from 'node:crypto';
import { request, type Dispatcher } from 'undici';
import { excerpt } from '../../domain/engine/storable-text.js';
import type { PublicEvent } from '../../domain/events/public-event.js';
import type { Answer } from '../../domain/events/webhook-attempt.js';
import { secondsOf } from '../hosted-faults.js';
import { connectionFault } from '../transports/connection-faults.js';

const SECRET_PREFIX = 'whsec_';
const TIMEOUT_MS = 15_000;
const EXCERPT_LENGTH = 1_000;
const TIMED_OUT = { code: 'timedOut', message: `The endpoint did not answer within ${TIMEOUT_MS / 1000} s.` };

export interface Endpoint {
  url: string;
  /** Each signs the request. There are two while one is being replaced. */
  secrets: string[];
}

export const newWebhookSecret = () => SECRET_PREFIX + randomBytes(32).toString('base64');

function signedHeaders(id: string, body: string, secrets: string[]): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signatures = secrets.map((secret) => {
    const key = Buffer.from(secret.slice(SECRET_PREFIX.length), 'base64');
    return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`;
  });
  return { 'webhook-id': id, 'webhook-timestamp': timestamp, 'webhook-signature': signatures.join(' ') };
}

/** Never throws. A redirect is not followed, since only the URL that the owner gave is meant to see the event. */
export async function postEvent(
  event: PublicEvent,
  { url, secrets }: Endpoint,
  { dispatcher, stopped }: { dispatcher: Dispatcher; stopped: AbortSignal },
): Promise<Answer> {
  const body = JSON.stringify({ ...event, timestamp: event.createdAt });
  const headers = {
    'content-type': 'application/json',
    'user-agent': 'Callboard',
    ...signedHeaders(`evt_${event.id}`, body, secrets),
  };
  const startedAt = performance.now();
  const took = () => ({ durationMs: Math.round(performance.now() - startedAt) });
  const ending = new AbortController();
  const end = () => ending.abort();
  const timer = setTimeout(end, TIMEOUT_MS);
  stopped.addEventListener('abort', end);
  try {
    const response = await request(url, { method: 'POST', headers, body, dispatcher, signal: ending.signal });
    const { statusCode: status } = response;
    return {
      responseStatus: status,
      responseExcerpt: await startOf(response.body),
      error: status < 300 ? null : refusalOf(status),
      retryAfterSeconds: secondsOf([response.headers['retry-after']].flat()[0]),
      ...took(),
    };
  } catch (thrown) {
    const error = ending.signal.aborted ? TIMED_OUT : reasonFor(thrown, url);
    return { responseStatus: null, responseExcerpt: null, error, ...took() };
  } finally {
    clearTimeout(timer);
    stopped.removeEventListener('abort', end);
  }
}

function refusalOf(status: number) {
  return status < 400
    ? { code: 'redirected', message: `The endpoint answered ${status}. Give the webhook the URL that it leads to.` }
    : { code: 'refused', message: `The endpoint answered ${status}.` };
}

function reasonFor(thrown: unknown, url: string) {
  const { code, message } = connectionFault(thrown, new URL(url).host, 'passing');
  // That advice is for connectors.
  return { code, message: message.replace(/ To trust it, .*/, '') };
}

/** The status has said it all, so a body that breaks off changes nothing. */
async function startOf(body: AsyncIterable<Buffer>): Promise<string> {
  let start = Buffer.alloc(0);
  try {
    for await (const piece of body) {
      start = Buffer.concat([start, piece]);
      if (start.length > EXCERPT_LENGTH * 4) break;
    }
  } catch {
    return excerpt(`${start.toString()}…`, EXCERPT_LENGTH);
  }
  return excerpt(start.toString(), EXCERPT_LENGTH);
}
