import { Router, type RequestHandler } from 'express';
import { Problem } from '../../domain/engine/problem.js';
import type { ApiDependencies } from './dependencies.js';
import type { Gate } from './gate.js';
import type { Operation, Probe } from './operation.js';
import { serveOperation, serveProbe } from './serve-operation.js';

/** Routes operations. A path that exists under another method answers 405, and says which. */
export function routerFor(operations: (Operation | Probe)[], gate: Gate, dependencies: ApiDependencies): Router {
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
          : serveOperation(operation, gate, dependencies),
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
