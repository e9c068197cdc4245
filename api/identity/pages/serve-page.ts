import type { Request, RequestHandler, Response } from 'express';
import { Problem } from '../../../domain/engine/problem.js';
import type { ApiDependencies } from '../../http/dependencies.js';
import type { OperationRunner } from '../../http/operation-runner.js';
import { asProblem, STATUS_OF } from '../../http/problems.js';
import { readForm } from '../../http/request-body.js';
import { correlationIdOf } from '../../http/request-log.js';
import { otherWays } from './controls.js';
import { documentOf } from './layout.js';
import type { Outcome, Page, PageVisit } from './page.js';

const HEADERS = {
  'Cache-Control': 'no-store',
  // No form-action: browsers apply it to the redirect to returnTo, and to every redirect after that.
  'Content-Security-Policy':
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  // Keeps a link's token out of Referer. Under no-referrer, forms would be sent with `Origin: null`.
  'Referrer-Policy': 'strict-origin',
};

export function servePage(page: Page, runner: OperationRunner, dependencies: ApiDependencies): RequestHandler {
  async function answer(visit: PageVisit, response: Response): Promise<Outcome> {
    const { request } = visit;
    if (request.method !== 'POST') {
      await runner.gate.receive(request, response);
      return page.show(visit);
    }
    try {
      await runner.requireSameOrigin(request, response);
      visit.form = await readForm(request);
      return await page.submit(visit);
    } catch (error) {
      if (!(error instanceof Problem)) throw error;
      visit.problem = error;
      return page.show(visit);
    }
  }

  return async (request, response) => {
    const visit = visitOf(request, response, runner, dependencies);
    const outcome = await answer(visit, response).catch((error: unknown) => {
      visit.problem = asProblem(error);
      if (visit.problem !== error)
        dependencies.log.error({ err: error, correlationId: correlationIdOf(response) }, 'Request failed');
      return { title: 'That did not work', content: otherWays(visit, { '/login': 'Back to sign-in' }) };
    });
    send(response, outcome, visit.problem);
  };
}

function visitOf(request: Request, response: Response, runner: OperationRunner, dependencies: ApiDependencies) {
  const query = new URL(request.originalUrl, dependencies.settings.publicUrl).searchParams;
  const visit: PageVisit = {
    request,
    dependencies,
    query,
    form: {},
    account: query.get('account') || undefined,
    returnTo: query.get('returnTo') || undefined,
    run: (operation, body) =>
      runner.run(operation, request, response, {
        body,
        // A session knows its own account.
        accountId: operation.permission === 'public' ? visit.account : undefined,
      }),
  };
  return visit;
}

function send(response: Response, outcome: Outcome, problem: Problem | undefined): void {
  response.set(HEADERS);
  // Express's own redirect would encode the address again.
  if ('redirectTo' in outcome) return void response.status(303).set('Location', outcome.redirectTo).end();
  if (problem?.details.retryAfterSeconds) response.set('Retry-After', String(problem.details.retryAfterSeconds));
  const status = problem ? STATUS_OF[problem.kind] : (outcome.status ?? 200);
  response.status(status).type('html').send(documentOf(outcome, problem));
}
