import { join } from 'node:path';
import express, { Router } from 'express';
import type { ApiSettings } from './dependencies.js';

/** Serves what `web/` is built into. */
export function browserCode({ webFolder }: ApiSettings): Router {
  const forAnySite = express.static(join(webFolder, 'widgets'), {
    index: false,
    redirect: false,
    setHeaders(response) {
      response.setHeader('Access-Control-Allow-Origin', '*');
      response.setHeader('Cross-Origin-Resource-Policy', 'cross-origin');
      response.setHeader('Cache-Control', 'public, no-cache');
    },
  });
  return Router().use('/widgets', forAnySite);
}
