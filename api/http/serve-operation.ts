import type { Request, RequestHandler } from 'express';
import { inTransaction, type Scope } from '../../db/database.js';
import { Problem } from '../../domain/engine/problem.js';
import { Deadline } from './deadline.js';
import type { ApiDependencies } from './dependencies.js';
import type { Gate, Visit } from './gate.js';
import { checkIdempotencyKey, IDEMPOTENCY_HEADER, once, type Answer } from './idempotency.js';
import { API_ROOT, successStatusOf, type Call, type Operation, type Probe } from './operation.js';
import { readJson, storeUpload } from './request-body.js';
import { parseInput, parseParams } from './validation.js';

export function serveProbe(probe: Probe, gate: Gate, dependencies: ApiDependencies): RequestHandler {
  return async (request, response) => {
    await gate.receiveProbe(request, response);
    response.set('Cache-Control', 'no-store').json(probe.output?.parse(await probe.handle(dependencies)));
  };
}

/** The path of every request: admit the caller, validate, do the work in one transaction, answer. */
export function serveOperation(operation: Operation, gate: Gate, dependencies: ApiDependencies): RequestHandler {
  async function perform(visit: Visit, deadline: Deadline): Promise<Answer> {
    const { request, actor } = visit;
    const caller = await gate.authorise(visit, operation);
    const call: Call = {
      params: parseParams(operation.params, request.params),
      query: parseInput(operation.query, request.query, 'query'),
      body: undefined,
      scope: { db: dependencies.db, accountId: caller.accountId, actor },
      url: request.originalUrl,
      caller,
      dependencies,
    };
    if (operation.method === 'GET') return { body: await invoke(operation, call) };

    const key = operation.method === 'POST' ? checkIdempotencyKey(request.get(IDEMPOTENCY_HEADER)) : undefined;
    if (operation.maxUploadBytes) return changeWithUpload(request, call, key, deadline, operation.maxUploadBytes);
    const body = parseInput(operation.body, await readJson(request), 'body');
    return change({ ...call, body }, key, body, deadline);
  }

  async function change(call: Call, key: string | undefined, content: unknown, deadline: Deadline): Promise<Answer> {
    const answer = await inTransaction(call.scope, async (scope: Scope) => {
      const work = () => invoke(operation, { ...call, scope });
      const request = [operation.path, call.params, call.query, content];
      const result = key
        ? await once({ scope, secrets: dependencies.secrets, key, request }, work)
        : { body: await work() };
      deadline.stop();
      return result;
    });
    dependencies.outbox.nudge();
    return answer;
  }

  async function changeWithUpload(
    request: Request,
    call: Call,
    key: string | undefined,
    deadline: Deadline,
    maxBytes: number,
  ) {
    const { files } = dependencies;
    const upload = await storeUpload(request, { files, maxBytes, accountId: call.scope.accountId }, () =>
      deadline.extend(),
    );
    try {
      const answer = await change({ ...call, body: upload }, key, upload.sha256, deadline);
      if (answer.replayed) await files.remove(upload.key);
      return answer;
    } catch (error) {
      // After any other error the commit may have gone through, and the file may be needed.
      if (error instanceof Problem) await files.remove(upload.key);
      throw error;
    }
  }

  return async (request, response) => {
    const deadline = new Deadline(dependencies.settings.requestTimeoutMs);
    const audited = async (visit: Visit) =>
      perform(visit, deadline).catch(async (error: unknown) => {
        await gate.audit(visit, error);
        throw error;
      });
    const { body, replayed } = await deadline.enforce(gate.receive(request, response).then(audited));

    if (replayed) response.set('Idempotency-Replayed', 'true');
    if (operation.status && !operation.params)
      response.location(`${API_ROOT}${operation.path}/${(body as { id: string }).id}`);
    // `no-cache` lets a client keep the answer, and ask with its ETag whether it still holds.
    response.set('Cache-Control', operation.method === 'GET' ? 'private, no-cache' : 'no-store');
    response.status(successStatusOf(operation)).json(body);
  };
}

async function invoke(operation: Operation, call: Call): Promise<unknown> {
  const result = await operation.handle(call);
  return operation.output?.parse(result);
}
