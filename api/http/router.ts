import { Router, type Request, type RequestHandler } from 'express';
import { Problem } from '../../domain/engine/problem.js';
import { answerBrowser, browserAnswer } from './browser-answer.js';
import type { ApiDependencies } from './dependencies.js';
import { eventsOf, sendEvents, type EventStream } from './event-stream.js';
import { fileTypesOf, sendFile, type FileAnswer } from './file-answer.js';
import type { Gate } from './gate.js';
import { IDEMPOTENCY_HEADER } from './idempotency.js';
import { answerInOAuthDialect, readOAuthForm } from './oauth-dialect.js';
import type { OperationRunner } from './operation-runner.js';
import { API_ROOT, successStatusOf, type Operation, type Probe } from './operation.js';
import type { Outcome } from './pages/page.js';
import { sendJson } from './repeated-answer.js';
import { readForm, readJson } from './request-body.js';

/** Routes operations. A path that exists under another method answers 405, and says which. */
export function routerFor(
  operations: (Operation | Probe)[],
  runner: OperationRunner,
  dependencies: ApiDependencies,
): Router {
  const { gate } = runner;
  const router = Router();
  // Fixed segments sort before parameters, so /accounts/current is never taken for an id.
  for (const path of [...new Set(operations.map((operation) => operation.path))].toSorted()) {
    const route = router.route(path.replace(/\{(\w+)\}/g, ':$1'));
    const here = operations.filter((operation) => operation.path === path);
    for (const operation of here) {
      const method = operation.method.toLowerCase() as Lowercase<typeof operation.method>;
      route[method](
        operation.permission === 'none'
          ? serveProbe(operation, gate, dependencies)
          : serveOperation(operation, runner, dependencies),
      );
    }
    route.all(
      refuseOtherMethods(
        gate,
        here.map((operation) => operation.method),
      ),
    );
  }
  return router;
}

export function refuseOtherMethods(gate: Gate, methods: string[]): RequestHandler {
  const allowed = [...methods.flatMap((method) => (method === 'GET' ? ['GET', 'HEAD'] : method)).toSorted(), 'OPTIONS'];
  return async (request, response) => {
    await gate.receive(request, response);
    if (request.method === 'OPTIONS') return void response.set('Allow', allowed.join(', ')).status(204).end();
    throw new Problem('methodNotAllowed', 'methodNotAllowed', `This path takes ${allowed.join(', ')}.`, { allowed });
  };
}

function serveProbe(probe: Probe, gate: Gate, dependencies: ApiDependencies): RequestHandler {
  return async (request, response) => {
    await gate.receiveProbe(request, response);
    response.set('Cache-Control', 'no-store').json(probe.output?.parse(await probe.handle(dependencies)));
  };
}

function serveOperation(operation: Operation, runner: OperationRunner, { stopping }: ApiDependencies): RequestHandler {
  return async (request, response) => {
    if (operation.speaksOAuth) answerInOAuthDialect(response);
    const answer = () =>
      runner.answer(operation, request, response, {
        params: request.params,
        query: request.query,
        readBody: () => readBody(operation, request),
        account: (request.params.accountId as string | undefined) ?? request.get('X-Account'),
        idempotencyKey: request.get(IDEMPOTENCY_HEADER),
      });
    if (operation.output === browserAnswer)
      return answerBrowser(request, response, async () => (await answer()).body as Outcome);
    const { body, replayed } = await answer();
    if (fileTypesOf(operation.output))
      return sendFile(request, response, body as FileAnswer, operation.permission === 'public');
    const events = eventsOf(operation.output);
    if (events) return sendEvents(request, response, { stream: body as EventStream, events, stopping });
    const location = locationOf(operation, body);
    if (location) response.location(API_ROOT + location);
    if (replayed) response.set('Idempotency-Replayed', 'true');
    // `no-cache` lets a client keep the answer, and ask with its ETag whether it still holds.
    response.set('Cache-Control', operation.method === 'GET' ? 'private, no-cache' : 'no-store');
    sendJson(response.status(successStatusOf(operation)), body);
  };
}

function readBody({ takesForm, speaksOAuth, maxJsonBytes }: Operation, request: Request): Promise<unknown> {
  if (!takesForm || !request.is('urlencoded')) return readJson(request, maxJsonBytes);
  return speaksOAuth ? readOAuthForm(request) : readForm(request);
}

function locationOf(operation: Operation, body: unknown): string | undefined {
  if (operation.location) return operation.location(body);
  const { id } = (body ?? {}) as { id?: string | number };
  return operation.status && !operation.params && id !== undefined ? `${operation.path}/${id}` : undefined;
}
