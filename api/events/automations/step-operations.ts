// Runs operations for steps, as OperationRunner does for requests.
import type { Request } from 'express';
import { asText } from '../../../adapters/events/automations/rendering.js';
import type { Scope } from '../../../db/database.js';
import type { AdmitOperation } from '../../../db/events/automations/step-operations.js';
import { hashOf } from '../../../db/opaque-tokens.js';
import { isObject, type Json, type JsonObject } from '../../../domain/events/automations/definition.js';
import type { Author } from '../../../domain/events/automations/run.js';
import { requirePermitted } from '../../http/authorisation.js';
import type { Caller } from '../../http/caller.js';
import { CookieJar } from '../../http/cookies.js';
import type { ApiDependencies } from '../../http/dependencies.js';
import { API_ROOT, type Call, type Registry } from '../../http/operation.js';
import { requestCounter } from '../../http/rate-limits.js';
import { demandSecondFactor } from '../../http/second-factor-demand.js';
import { parseInput, parseParams } from '../../http/validation.js';
import { findStepOperation } from './step-eligibility.js';

const NO_REQUEST = { headers: {}, get: () => undefined } as unknown as Request;

/** A path and a query carry text, so that is what their schemas take. Null leaves a field out. */
export function asInUrl(fields: Json | undefined): Record<string, string | string[]> {
  const given = Object.entries(isObject(fields) ? fields : {}).filter(([, value]) => value !== null);
  return Object.fromEntries(
    given.map(([name, value]) => [name, Array.isArray(value) ? value.map(asText) : asText(value)]),
  );
}

function callerFor({ accountId }: Scope, author: Author): Caller {
  const { authorType, authorId: id, grants, expiresAt, provedSecondFactor } = author;
  if (authorType === 'apiKey') return { type: 'apiKey', id, accountId, grants, expiresAt };
  const now = new Date();
  return {
    type: 'user',
    id,
    userId: id,
    accountId,
    grants,
    emailVerified: true,
    secondFactorAt: provedSecondFactor ? now : null,
    privileges: null,
    byCookie: false,
    // The operations that look at a session cannot be steps.
    sessionId: '',
    token: { issuedAt: now, expiresAt: now },
  };
}

export function operationsForSteps(registry: Registry, dependencies: ApiDependencies): AdmitOperation {
  const count = requestCounter(dependencies);

  return async (scope, author, operationId, input) => {
    const operation = findStepOperation(registry, operationId);
    const caller = callerFor(scope, author);
    const params = asInUrl(input.params);
    if (operation.permission !== 'public') requirePermitted(caller, operation, asText(params.id));
    if (operation.secondFactor) await demandSecondFactor(scope, caller);
    const call: Call = {
      params: parseParams(operation.params, params),
      query: parseInput(operation.query, asInUrl(input.query), 'query'),
      body: parseInput(operation.body, input.body, 'body'),
      scope,
      caller,
      url:
        API_ROOT + operation.path.replace(/\{(\w+)\}/g, (_, name: string) => encodeURIComponent(asText(params[name]))),
      userAgent: null,
      header: () => undefined,
      bearer: undefined,
      cookies: new CookieJar(NO_REQUEST, dependencies.settings),
      dependencies,
      registry,
    };

    const violations = [operation.sensitive ? await count('sensitive', caller.id) : undefined];
    for (const { key, ...limit } of (await operation.limits?.(call)) ?? [])
      violations.push(await count(limit, hashOf(`${scope.accountId} ${key}`)));
    const violation = violations.find(Boolean);
    if (violation) throw violation.problem;

    return {
      changes: operation.method !== 'GET' && !operation.changesNothing,
      async run(within) {
        const result = await operation.handle({ ...call, scope: within });
        // That link signs in to a partner for the account, so it is no more to be stored than a token.
        const answer = JSON.stringify(operation.output?.parse(result) ?? {}, (name, value: unknown) =>
          name === 'apiAuthorizeUrl' ? null : value,
        );
        return JSON.parse(answer) as JsonObject;
      },
    };
  };
}
