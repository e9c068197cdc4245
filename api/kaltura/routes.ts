import { Router, type RequestHandler } from 'express';
import type { Routes } from '../http/app.js';
import { serveMicroservices } from './protocol/microservices.js';
import { serveV3 } from './protocol/v3.js';
import { MICROSERVICES, V3_SERVICES } from './services.js';
import { authManagerRoutes } from './sso/browser-routes.js';

/** A base URL that was saved with a slash at its end gives two in a row. */
const joinBaseUrl: RequestHandler = (request, _response, next) => {
  request.url = request.url.replace(/^(\/kaltura(?:\/api\/v1)?)\/{2,}/i, '$1/');
  next();
};

/** Kaltura's two protocols, as translations onto our operations. */
export const kaltura: Routes = (runner, dependencies) =>
  Router()
    .use(joinBaseUrl)
    .use('/kaltura/api_v3', serveV3(V3_SERVICES, runner, dependencies))
    .use('/kaltura/api/v1/auth-manager', authManagerRoutes(runner, dependencies))
    .all('/kaltura/api/v1/:service/:action', serveMicroservices(MICROSERVICES, runner, dependencies));
