import type { Request, Response } from 'express';
import { recordEvent } from '../../db/events/event-log.js';
import { findAccountId } from '../../db/identity/accounts.js';
import { findUsableKey } from '../../db/identity/api-keys.js';
import { Problem } from '../../domain/engine/problem.js';
import { excerpt } from '../../domain/engine/storable-text.js';
import type { Actor } from '../../domain/events/actor.js';
import { holds } from '../../domain/identity/permissions.js';
import type { ApiDependencies } from './dependencies.js';
import type { Caller, Operation } from './operation.js';
import { requestCounter, type CountRequest } from './rate-limits.js';
import { correlationIdOf } from './request-log.js';

/** One request on its way through the gate. */
export interface Visit {
  request: Request;
  response: Response;
  caller: Caller | undefined;
  actor: Actor;
}

const AUDITED = {
  unauthenticated: 'access.unauthenticated',
  forbidden: 'access.forbidden',
  rateLimited: 'access.rateLimited',
} as const;

/** Decides who is calling and whether they may, and audits each refusal. */
export class Gate {
  readonly #count: CountRequest;

  constructor(private readonly dependencies: ApiDependencies) {
    this.#count = requestCounter(dependencies);
  }

  /** Identifies the caller and counts the request. A wrong key counts as anonymous, which limits guessing. */
  async receive(request: Request, response: Response): Promise<Visit> {
    const secret = /^Bearer +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];
    const caller = secret === undefined ? undefined : await findUsableKey(this.dependencies.db, secret);
    const origin = { ip: request.ip, correlationId: correlationIdOf(response) };
    const actor: Actor = caller ? { type: 'apiKey', id: caller.id, ...origin } : { type: 'anonymous', ...origin };
    const visit = { request, response, caller, actor };
    await this.#limit(visit, caller ? 'authenticated' : 'anonymous');
    return visit;
  }

  async receiveProbe(request: Request, response: Response): Promise<void> {
    const violation = await this.#count('probe', request.ip ?? '', response);
    if (violation) throw violation.problem;
  }

  async authorise(visit: Visit, { permission, sensitive }: Operation): Promise<Caller> {
    const { request, caller } = visit;
    if (!caller) {
      throw request.get('Authorization')
        ? new Problem(
            'unauthenticated',
            'invalidCredentials',
            'The key is unknown, revoked or expired, or is not sent as "Bearer <key>".',
          )
        : new Problem(
            'unauthenticated',
            'authenticationRequired',
            'Send an API key in the header Authorization: Bearer <key>.',
          );
    }
    if ((request.get('X-Account') ?? String(caller.accountId)) !== String(caller.accountId)) {
      throw new Problem('forbidden', 'wrongAccount', 'The key belongs to another account than X-Account names.');
    }
    if (!holds(caller.scopes, permission)) {
      throw new Problem('forbidden', 'forbidden', `This needs the permission ${permission}. Use a key that has it.`);
    }
    if (sensitive) await this.#limit(visit, 'sensitive');
    return caller;
  }

  /** Writes a refusal of access to the audit log. Other errors are none of its business. */
  async audit({ request, caller, actor }: Visit, error: unknown): Promise<void> {
    if (!(error instanceof Problem) || !(error.kind === 'unauthenticated' || error.kind === 'forbidden')) return;
    await this.#record({ request, caller, actor }, error.kind, error.code);
  }

  async #limit(visit: Visit, tier: 'anonymous' | 'authenticated' | 'sensitive'): Promise<void> {
    const violation = await this.#count(tier, visit.caller?.id ?? excerpt(visit.actor.ip ?? '', 64), visit.response);
    if (!violation) return;
    if (violation.isFirst) await this.#record(visit, 'rateLimited', tier);
    throw violation.problem;
  }

  async #record(
    { request, caller, actor }: Omit<Visit, 'response'>,
    kind: keyof typeof AUDITED,
    reason: string,
  ): Promise<void> {
    const { db, log } = this.dependencies;
    const data = { reason, method: request.method, path: excerpt(request.baseUrl + request.path, 300) };
    log.info({ ...data, actor }, 'Access refused');
    try {
      const named = /^\d{1,9}$/.exec(request.get('X-Account') ?? '')?.[0];
      const accountId =
        caller?.accountId ?? (named ? await findAccountId(db, Number(named)) : undefined) ?? (await findAccountId(db));
      if (accountId !== undefined) await recordEvent({ db, accountId, actor }, AUDITED[kind], null, data);
    } catch (error) {
      // The caller is refused all the same.
      log.error({ err: error }, 'A refusal could not be written to the audit log');
    }
  }
}
