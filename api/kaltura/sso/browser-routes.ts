// What browsers and identity providers ask of auth-manager. They bring no KS, so these are our own operations as they are.
import { Router } from 'express';
import type { Routes } from '../../http/app.js';
import type { Operation } from '../../http/operation.js';
import { routerFor } from '../../http/router.js';
import { getSamlMetadata } from '../../sso/broker/auth-profiles.js';
import * as callbacks from '../../sso/broker/callbacks.js';
import { startLogin, startLoginByPost } from '../../sso/broker/login-start.js';
import * as logouts from '../../sso/broker/logout-callbacks.js';

const OPERATIONS_AT: Record<string, Operation[]> = {
  '/login': [startLogin, startLoginByPost],
  '/saml/ac': [callbacks.takeSamlResponse],
  '/oidc/ac': [callbacks.takeOidcResponse, callbacks.takePostedOidcResponse],
  '/oauth2/ac': [callbacks.takeOidcResponse],
  '/saml/logout': [logouts.takeSamlLogout, logouts.takePostedSamlLogout],
  '/oidc/logout': [logouts.takeOidcLogout],
  '/saml/metadata/{accountId}/{id}': [getSamlMetadata],
};

export const authManagerRoutes: Routes = (runner, dependencies) => {
  const moved = Object.entries(OPERATIONS_AT).flatMap(([path, all]) => all.map((it) => ({ ...it, path })));
  return (
    Router()
      // With a KS, it is the action of that name.
      .post('/login', (request, _response, next) => (request.get('Authorization') ? next('router') : next()))
      .use(routerFor(moved, runner, dependencies))
  );
};
