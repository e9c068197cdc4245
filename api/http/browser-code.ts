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
  const consoleFolder = join(webFolder, 'console');
  return Router()
    .get('/', (_request, response) => {
      // The preview of a mail shows the pictures that it names.
      const policy = response.get('Content-Security-Policy')?.replace("img-src 'self'", "img-src 'self' https:");
      response.set('Content-Security-Policy', policy).sendFile('index.html', { root: consoleFolder });
    })
    .use('/console', express.static(consoleFolder, { index: false, redirect: false }))
    .use('/widgets', forAnySite);
}
