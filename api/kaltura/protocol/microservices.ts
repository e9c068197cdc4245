// /kaltura/api/v1/{service}/{action}: JSON both ways, with the KS in the Authorization header.
import type { Request, RequestHandler } from 'express';
import type { ApiDependencies } from '../../http/dependencies.js';
import type { OperationRunner } from '../../http/operation-runner.js';
import { letUploadEnd } from '../../http/problems.js';
import { readJson } from '../../http/request-body.js';
import { Served, type Services } from './action.js';
import { Dispatcher } from './dispatcher.js';
import { KalturaException } from './exception.js';

/** A link, such as that of a report, has no body. */
const readGiven = async (request: Request) => (request.method === 'GET' ? request.query : readJson(request));

export function serveMicroservices(
  services: Services,
  runner: OperationRunner,
  dependencies: ApiDependencies,
): RequestHandler<{ service: string; action: string }> {
  return async (request, response) => {
    const dispatcher = new Dispatcher(services, runner, dependencies, request, response);
    const { service, action } = request.params;
    const ks = /^(?:Bearer|KS) +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];
    const outcome = await readGiven(request).then(
      (given = {}) => dispatcher.dispatch({ service, action, path: `/api/v1/${service}/${action}`, ks, given }),
      (error: unknown) => dispatcher.explain(error),
    );
    if (outcome instanceof Served) return outcome.send(request, response);
    response.set('Cache-Control', 'no-store');
    if (outcome instanceof KalturaException) response.status(outcome.status).json(outcome.toWire());
    else response.json(outcome);
    letUploadEnd(request);
  };
}
