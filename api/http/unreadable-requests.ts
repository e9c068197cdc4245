import { randomUUID } from 'node:crypto';
import { maxHeaderSize, STATUS_CODES, type Server, type ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { codeOf, wireCode } from '../../domain/engine/problem.js';
import { LINGER_MS, PROBLEM_TYPE, type ProblemBody } from './problems.js';
import { CORRELATION_HEADER } from './request-log.js';

type Refusal = [status: number, code: string, detail: string];

const TOO_LONG: Refusal = [
  431,
  'headersTooLarge',
  `The URL and the headers are over ${maxHeaderSize / 1024} KB together. Ask for less at once.`,
];
const TOO_SLOW: Refusal = [408, 'headersTooSlow', 'The headers took too long to arrive. Try again.'];
const MALFORMED: Refusal = [400, 'malformedRequest', 'The request is not valid HTTP.'];
const REFUSALS: Record<string, Refusal> = { HPE_HEADER_OVERFLOW: TOO_LONG, ERR_HTTP_REQUEST_TIMEOUT: TOO_SLOW };

/** For what Node's parser refuses before Express sees it. Node's own answer has no body, and resets the connection. */
export function refuseUnreadableRequests(server: Server): void {
  const latest = new WeakMap<Duplex, ServerResponse>();
  server.prependListener('request', (request, response) => latest.set(request.socket, response));
  server.on('clientError', (error, socket) => {
    const refusal = REFUSALS[codeOf(error) ?? ''] ?? MALFORMED;
    const response = latest.get(socket);
    const isMidAnswer = response?.headersSent && !response.writableFinished;
    // Each further chunk of the same request comes here too.
    if (refusal === TOO_LONG && socket.writableEnded) return;
    if (socket.writable && !isMidAnswer) socket.end(answerOf(refusal));
    if (refusal === TOO_LONG && socket.writableEnded) setTimeout(() => socket.destroy(), LINGER_MS).unref();
    else socket.destroy();
  });
}

function answerOf([status, code, detail]: Refusal): string {
  const [title, correlationId] = [STATUS_CODES[status] ?? '', randomUUID()];
  const problem = { type: 'about:blank', title, status, code: wireCode(code), detail, instance: '', correlationId };
  const body = JSON.stringify(problem satisfies ProblemBody);
  return [
    `HTTP/1.1 ${status} ${title}`,
    'Connection: close',
    `Content-Type: ${PROBLEM_TYPE}`,
    `Content-Length: ${Buffer.byteLength(body)}`,
    `${CORRELATION_HEADER}: ${correlationId}`,
    '',
    body,
  ].join('\r\n');
}
