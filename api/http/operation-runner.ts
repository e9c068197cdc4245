import type { Request, Response } from 'express';
import type { z } from 'zod';
import type { ByteSource } from '../../adapters/file-storage.js';
import { invalidToken } from '../../adapters/jwt.js';
import { inTransaction, type Scope } from '../../db/database.js';
import { isSessionAlive } from '../../db/identity/sessions.js';
import { hashOf } from '../../db/opaque-tokens.js';
import { Problem } from '../../domain/engine/problem.js';
import { excerpt } from '../../domain/engine/storable-text.js';
import { auditRefusal } from './audit.js';
import { bearerOf } from './authentication.js';
import type { Caller } from './caller.js';
import { CookieJar, isSameOrigin, requireSameOrigin } from './cookies.js';
import { Deadline } from './deadline.js';
import type { ApiDependencies } from './dependencies.js';
import { formFileOrBody } from './form-file.js';
import type { Gate, Visit } from './gate.js';
import { checkIdempotencyKey, once, type Answer } from './idempotency.js';
import type { Call, Operation, Registry } from './operation.js';
import { checkOutput } from './repeated-answer.js';
import { readBytes, storeUpload, uploadedBytes } from './request-body.js';
import { parseInput, parseParams } from './validation.js';

/** An operation's input before it is validated. The body is read only once the caller has been admitted. */
export interface RawInput {
  params?: Record<string, unknown>;
  query?: unknown;
  readBody: () => Promise<unknown>;
  account: string | undefined;
  idempotencyKey?: string | undefined;
  /** An upload's bytes, where they are not the body of the request. */
  file?: ByteSource | undefined;
  /** Where the caller has been identified and counted already. */
  visit?: Visit;
}

export type OutputOf<Op> = Op extends { output?: infer Output }
  ? NonNullable<Output> extends z.ZodType
    ? z.output<NonNullable<Output>>
    : undefined
  : never;

/** The path of every operation: admit the caller, validate, do the work in one transaction, audit a refusal. */
export class OperationRunner {
  constructor(
    readonly gate: Gate,
    private readonly dependencies: ApiDependencies,
    private readonly registry: Registry,
  ) {}

  /** Runs an operation on behalf of a request that did not ask for it by its own path, such as a page's. */
  async run<Op extends Operation>(
    operation: Op,
    request: Request,
    response: Response,
    {
      body,
      query,
      params,
      accountId,
    }: { body?: unknown; query?: unknown; params?: Record<string, string>; accountId?: number | string } = {},
  ): Promise<OutputOf<Op>> {
    const input = {
      params,
      query,
      readBody: async () => body,
      account: accountId === undefined ? undefined : String(accountId),
    };
    return (await this.answer(operation, request, response, input)).body as OutputOf<Op>;
  }

  /** For forms, which any site can make a browser post. */
  async requireSameOrigin(request: Request, response: Response): Promise<void> {
    if (isSameOrigin(request, this.dependencies.settings)) return;
    await auditRefusal(this.dependencies, await this.gate.receive(request, response), 'forbidden', 'crossSiteRequest');
    requireSameOrigin(request, this.dependencies.settings);
  }

  answer(operation: Operation, request: Request, response: Response, input: RawInput): Promise<Answer> {
    const deadline = new Deadline(this.dependencies.settings.requestTimeoutMs);
    const audited = async (visit: Visit) => {
      try {
        return await this.#perform(operation, visit, input, deadline);
      } catch (error) {
        if (
          error instanceof Problem &&
          (error.kind === 'unauthenticated' || error.kind === 'forbidden' || error.kind === 'locked')
        ) {
          const { requiredScopes } = error.details;
          await auditRefusal(this.dependencies, visit, error.kind, error.code, { requiredScopes });
        }
        throw error;
      }
    };
    return deadline.enforce(
      input.visit ? audited({ ...input.visit }) : this.gate.receive(request, response, operation).then(audited),
    );
  }

  async #perform(operation: Operation, visit: Visit, input: RawInput, deadline: Deadline): Promise<Answer> {
    const { dependencies } = this;
    const { request, response, actor } = visit;
    const { params = {} } = input;
    const accountId = await this.gate.admit(
      visit,
      operation,
      typeof params.id === 'string' ? params.id : undefined,
      input.account,
    );
    const call: Call = {
      params: parseParams(operation.params, params),
      query: parseInput(operation.query, input.query, 'query'),
      body: await bodyOf(operation, request, input),
      scope: { db: dependencies.db, accountId, actor },
      caller: visit.caller,
      url: request.originalUrl,
      userAgent: excerpt(request.get('User-Agent') ?? '', 300) || null,
      header: (name) => request.get(name),
      bearer: bearerOf(request.get('Authorization')),
      cookies: new CookieJar(request, dependencies.settings),
      dependencies,
      registry: this.registry,
    };
    for (const { key, ...limit } of (await operation.limits?.(call)) ?? [])
      await this.gate.limit(visit, limit, `${accountId} ${key}`);

    // Replaying an answer that holds tokens would get round their single use.
    const takesKey = operation.method === 'POST' && (operation.permission !== 'public' || operation.status === 202);
    const change = { operation, deadline, key: takesKey ? checkIdempotencyKey(input.idempotencyKey) : undefined };
    const answer =
      operation.method === 'GET' || operation.changesNothing || operation.ownTransactions
        ? { body: await invoke(operation, call) }
        : await (operation.maxUploadBytes
            ? this.#changeWithUpload(change, call, uploadOf(operation, request, operation.maxUploadBytes, input))
            : this.#change(change, call, change.key && Buffer.isBuffer(call.body) ? hashOf(call.body) : call.body));
    call.cookies.sendWith(response);
    return answer;
  }

  async #change({ operation, key, deadline }: Change, call: Call, content: unknown): Promise<Answer> {
    const { secrets, outbox } = this.dependencies;
    const outcome = await inTransaction(call.scope, async (scope: Scope) => {
      await requireStillSignedIn(operation, scope, call.caller);
      const work = () => invoke(operation, { ...call, scope });
      const request = [operation.path, call.params, call.query, content];
      const result = await (
        key ? once({ scope, secrets, key, request }, work) : work().then((body) => ({ body }))
      ).catch((error: unknown) => {
        if (error instanceof Problem && error.details.commit) return error;
        throw error;
      });
      deadline.stop();
      return result;
    });
    outbox.nudge();
    if (outcome instanceof Problem) throw outcome;
    return outcome;
  }

  async #changeWithUpload(change: Change, call: Call, bytes: AsyncIterable<Buffer>): Promise<Answer> {
    const { files } = this.dependencies;
    await change.operation.beforeUpload?.({ ...call, body: undefined });
    const upload = await storeUpload(bytes, { files, accountId: call.scope.accountId }, () => change.deadline.extend());
    try {
      const answer = await this.#change(change, { ...call, body: upload }, upload.sha256);
      if (answer.replayed) await files.remove(upload.key);
      return answer;
    } catch (error) {
      // After any other error the commit may have gone through, and the file may be needed.
      if (error instanceof Problem) await files.remove(upload.key);
      throw error;
    }
  }
}

async function bodyOf(operation: Operation, request: Request, input: RawInput): Promise<unknown> {
  if (operation.method === 'GET' || operation.maxUploadBytes) return undefined;
  if (operation.maxRawBytes) return readBytes(request, operation.maxRawBytes);
  return parseInput(operation.body, await input.readBody(), 'body');
}

function uploadOf({ formFile }: Operation, request: Request, maxBytes: number, { file }: RawInput) {
  return formFile && !file ? formFileOrBody(request, formFile, maxBytes) : uploadedBytes(request, maxBytes, file);
}

interface Change {
  operation: Operation;
  key: string | undefined;
  deadline: Deadline;
}

/** A caller can take its time over the body, and its session may have ended since it was admitted. */
async function requireStillSignedIn(
  { permission }: Operation,
  scope: Scope,
  caller: Caller | undefined,
): Promise<void> {
  if (caller?.type !== 'user' || permission === 'public') return;
  if (!(await isSessionAlive(scope, caller, { lockUser: permission === 'self' }))) throw invalidToken();
}

async function invoke(operation: Operation, call: Call): Promise<unknown> {
  const result = await operation.handle(call);
  return operation.output && checkOutput(operation.output, result);
}
