import { Router } from 'express';
import type { Routes } from '../http/app.js';
import { serveMicroservices } from './protocol/microservices.js';
import { serveV3 } from './protocol/v3.js';
import { MICROSERVICES, V3_SERVICES } from './services.js';
import { authManagerRoutes } from './sso/browser-routes.js';

/** Kaltura's two protocols, as translations onto our operations. */
export const kaltura: Routes = (runner, dependencies) =>
  Router()
    .use('/kaltura/api_v3', serveV3(V3_SERVICES, runner, dependencies))
    .use('/kaltura/api/v1/auth-manager', authManagerRoutes(runner, dependencies))
    .all('/kaltura/api/v1/:service/:action', serveMicroservices(MICROSERVICES, runner, dependencies));
