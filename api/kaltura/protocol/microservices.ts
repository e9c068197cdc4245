// /kaltura/api/v1/{service}/{action}: JSON both ways, with the KS in the Authorization header.
import type { RequestHandler } from 'express';
import type { ApiDependencies } from '../../http/dependencies.js';
import type { OperationRunner } from '../../http/operation-runner.js';
import { letUploadEnd } from '../../http/problems.js';
import { readJson } from '../../http/request-body.js';
import { Served, type Action, type Service, type Services } from './action.js';
import { identify } from './authentication.js';
import { Dispatcher } from './dispatcher.js';
import { KalturaException } from './exception.js';
import { valueNamed } from './fields.js';

export function serveMicroservices(
  services: Services,
  runner: OperationRunner,
  dependencies: ApiDependencies,
): RequestHandler<{ service: string; action: string }> {
  return async (request, response) => {
    const dispatcher = new Dispatcher(services, runner, dependencies, request, response);
    const { service, action } = request.params;
    const ks = /^(?:Bearer|KS) +(\S+)$/i.exec(request.get('Authorization') ?? '')?.[1];

    async function readGiven() {
      // A link, such as that of a report, has no body.
      if (request.method === 'GET') return request.query;
      const { actions } = (valueNamed(services, service) ?? {}) as Partial<Service>;
      const { maxJsonBytes } = (valueNamed(actions, action) ?? {}) as Partial<Action>;
      return readJson(request, maxJsonBytes && ks && (await isAdmin(dependencies, ks)) ? maxJsonBytes : undefined);
    }

    const outcome = await readGiven().then(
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

/** The dispatcher is what refuses a bad KS. */
const isAdmin = (dependencies: ApiDependencies, ks: string) =>
  identify(dependencies, ks).then(
    ({ session, caller }) => session.type === 'admin' && !(caller instanceof Error),
    () => false,
  );
