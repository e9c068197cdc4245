import type { Request, Response } from 'express';
import { findAccountId } from '../../db/identity/accounts.js';
import { Problem } from '../../domain/engine/problem.js';
import { excerpt } from '../../domain/engine/storable-text.js';
import type { Actor } from '../../domain/events/actor.js';
import { auditRefusal } from './audit.js';
import { authenticator, bearerOf, ksIn, type Authenticate } from './authentication.js';
import { requirePermitted } from './authorisation.js';
import type { Caller } from './caller.js';
import { ACCESS_COOKIE, cookieOf, isSameOrigin, requireSameOrigin } from './cookies.js';
import { delegationOf, scopeViolation } from './delegation.js';
import type { ApiDependencies } from './dependencies.js';
import type { Operation } from './operation.js';
import { requestCounter, type CountRequest, type Limit } from './rate-limits.js';
import { correlationIdOf } from './request-log.js';
import { demandSecondFactor } from './second-factor-demand.js';
import { restrictionOn } from './session-restrictions.js';

/** One request on its way through the gate. */
export interface Visit {
  request: Request;
  response: Response;
  caller: Caller | undefined;
  /** Why there is no caller. */
  refusal: Problem | undefined;
  actor: Actor;
  /** Known once the request has been admitted. */
  accountId?: number;
}

export type AuthenticateKs = (ks: string, request: Request) => Promise<Caller | Problem>;

/** Decides who is calling and whether they may. */
export class Gate {
  readonly #count: CountRequest;
  readonly #authenticate: Authenticate;

  constructor(
    private readonly dependencies: ApiDependencies,
    private readonly authenticateKs: AuthenticateKs,
  ) {
    this.#count = requestCounter(dependencies);
    this.#authenticate = authenticator(dependencies.db, dependencies.settings.publicUrl);
  }

  /** Identifies the caller and counts the request. A wrong key counts as anonymous, which limits guessing. */
  async receive(request: Request, response: Response, { frequent = false, embeddable = false } = {}): Promise<Visit> {
    const authorization = request.get('Authorization');
    const ks = embeddable ? ksIn(authorization) : undefined;
    const found = await (ks
      ? this.authenticateKs(ks, request)
      : this.#authenticate(authorization, cookieOf(request, ACCESS_COOKIE)));
    const isFrequent = frequent && (ks !== undefined || bearerOf(authorization) === undefined);
    return this.receiveAs(request, response, found, isFrequent);
  }

  /** For a protocol that carries its credentials in its own way. */
  async receiveAs(request: Request, response: Response, found: Caller | Problem, isFrequent: boolean): Promise<Visit> {
    const [caller, refusal] = found instanceof Problem ? [undefined, found] : [found, undefined];
    const clientId = delegationOf(caller)?.clientId;
    const actor: Actor = {
      type: caller?.type ?? 'anonymous',
      id: caller?.id,
      clientId,
      ip: clientOf(request),
      correlationId: correlationIdOf(response),
    };
    const visit = { request, response, caller, refusal, actor };
    // No app can use up the allowance of the person, or of their other apps.
    const counted = clientId ? `${actor.id} ${clientId}` : (actor.id ?? clientOf(request));
    await this.limit(visit, caller || isFrequent ? 'authenticated' : 'anonymous', counted);
    return visit;
  }

  async receiveProbe(request: Request, response: Response): Promise<void> {
    const violation = await this.#count('probe', clientOf(request), response);
    if (violation) throw violation.problem;
  }

  /** Lets a visit through to an operation, and returns the account in which it acts. */
  async admit(
    visit: Visit,
    operation: Operation,
    pathId: string | undefined,
    namedAccount: string | undefined,
  ): Promise<number> {
    const { request, caller } = visit;
    const isPublic = operation.permission === 'public';
    const restriction =
      scopeViolation(caller, operation) ?? (await restrictionOn(this.dependencies.db, caller, request));
    if (restriction && !isPublic) throw restriction;
    if (restriction) visit.caller = undefined;
    visit.accountId = isPublic
      ? await this.#publicAccount(
          namedAccount ?? (operation.inCallersAccount ? caller?.accountId.toString() : undefined),
        )
      : await this.#authorise(visit, operation, pathId, namedAccount);
    if (isPublic && caller?.type === 'user' && caller.byCookie && !isSameOrigin(request, this.dependencies.settings)) {
      visit.caller = undefined;
    }
    // Anyone can make users for themselves, so on a public route being one buys no allowance of its own.
    const client = caller && (!isPublic || caller.type === 'apiKey') ? caller.id : clientOf(request);
    if (operation.sensitive) await this.limit(visit, 'sensitive', client);
    return visit.accountId;
  }

  async limit(visit: Visit, limit: Limit, key: string): Promise<void> {
    const violation = await this.#count(limit, key, visit.response);
    if (!violation) return;
    // Past the first hundred, a flood of requests must not become a flood of rows.
    const { hits } = violation;
    if (hits <= 100 || hits % 100 === 0)
      await auditRefusal(this.dependencies, visit, 'rateLimited', typeof limit === 'string' ? limit : limit.name, {
        hits,
      });
    throw violation.problem;
  }

  async #publicAccount(named: string | undefined): Promise<number> {
    const isId = named === undefined || /^\d{1,9}$/.test(named);
    const accountId = isId
      ? await findAccountId(this.dependencies.db, named === undefined ? undefined : Number(named))
      : undefined;
    if (accountId !== undefined) return accountId;
    throw new Problem('notFound', 'unknownAccount', 'There is no such account. Check X-Account.');
  }

  async #authorise(
    visit: Visit,
    operation: Operation,
    pathId: string | undefined,
    namedAccount: string | undefined,
  ): Promise<number> {
    const { request, caller, refusal, actor } = visit;
    if (!caller) throw refusal;
    if (caller.type === 'user' && caller.byCookie && operation.method !== 'GET')
      requireSameOrigin(request, this.dependencies.settings);
    if ((namedAccount ?? String(caller.accountId)) !== String(caller.accountId)) {
      throw new Problem('forbidden', 'wrongAccount', 'The credentials belong to another account than X-Account names.');
    }

    requirePermitted(caller, operation, pathId);
    if (operation.secondFactor)
      await demandSecondFactor({ db: this.dependencies.db, accountId: caller.accountId, actor }, caller);
    return caller.accountId;
  }
}

const clientOf = (request: Request) => excerpt(request.ip ?? '', 64);
