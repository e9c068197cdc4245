import express, { type Express, type Router } from 'express';
import { Problem } from '../../domain/engine/problem.js';
import { analyticsPage } from './analytics-page.js';
import { browserCode } from './browser-code.js';
import { crossOrigin } from './cross-origin.js';
import type { ApiDependencies } from './dependencies.js';
import { docsPage } from './docs-page.js';
import { Gate, type AuthenticateKs } from './gate.js';
import { openApiDocument } from './openapi.js';
import { OperationRunner } from './operation-runner.js';
import { API_ROOT, type Registry } from './operation.js';
import { renderProblems } from './problems.js';
import { openForBusiness, securityHeaders } from './protections.js';
import { logRequests } from './request-log.js';
import { refuseOtherMethods, routerFor } from './router.js';

/** Routes outside the API, which run its operations. */
export type Routes = (runner: OperationRunner, dependencies: ApiDependencies) => Router;

export function createApp(
  registry: Registry,
  others: Routes[],
  dependencies: ApiDependencies,
  authenticateKs: AuthenticateKs,
): Express {
  const { settings, log } = dependencies;
  const gate = new Gate(dependencies, authenticateKs);
  const runner = new OperationRunner(gate, dependencies, registry);
  const operations = Object.values(registry).flatMap((group) => Object.values(group));
  const probes = operations.filter((operation) => operation.permission === 'none');
  let openApi: string | undefined;

  const app = express().set('trust proxy', settings.trustedProxies);
  app.use(logRequests(log), securityHeaders(settings), crossOrigin(dependencies, operations));
  // Orchestrators expect probes at the root.
  app.use(API_ROOT, routerFor(probes, runner, dependencies)).use(routerFor(probes, runner, dependencies));
  app.use(openForBusiness(settings));

  app.use(
    API_ROOT,
    routerFor(
      operations.filter((operation) => operation.permission !== 'none'),
      runner,
      dependencies,
    ),
  );
  app
    .route(`${API_ROOT}/openapi.json`)
    .get(async (request, response) => {
      await gate.receiveProbe(request, response);
      openApi ??= JSON.stringify(openApiDocument(registry, settings.version));
      response.set('Cache-Control', 'public, no-cache').type('json').send(openApi);
    })
    .all(refuseOtherMethods(gate, ['GET']));
  app.use('/docs', docsPage());
  app.use('/analytics', analyticsPage(settings));
  app.use(browserCode(settings));
  app.use(others.map((routes) => routes(runner, dependencies)));

  app.use(async (request, response) => {
    await gate.receive(request, response);
    if (/^\/api\/v0(\/|$)/.test(request.path)) {
      throw new Problem(
        'gone',
        'apiVersionGone',
        `This version of the API is not served. Use ${API_ROOT}, described at /docs.`,
      );
    }
    throw new Problem(
      'notFound',
      'unknownPath',
      `There is no such path. The API is under ${API_ROOT}, and described at /docs.`,
    );
  });
  return app.use(renderProblems(log));
}
