import { join } from 'node:path';
import express, { Router } from 'express';
import type { ApiSettings } from './dependencies.js';

/** Any site may frame the page or fetch it for `srcdoc`, so its addresses are absolute. It shows nothing before `init`. */
export function analyticsPage({ webFolder, publicUrl }: ApiSettings): Router {
  const { origin } = new URL(publicUrl);
  const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Analytics</title>
<script type="module" src="${encodeURI(publicUrl)}/analytics/app.js"></script>
`;
  const policy = [
    "default-src 'none'",
    `script-src ${origin}`,
    `connect-src 'self' ${origin}`,
    `media-src ${origin}`,
    // A host's custom style may bring its own pictures and fonts.
    "style-src 'unsafe-inline'",
    `img-src ${origin} https: data:`,
    'font-src https: data:',
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ');

  return Router()
    .use((_request, response, next) => {
      response.removeHeader('X-Frame-Options');
      response.set({
        'Access-Control-Allow-Origin': '*',
        'Cross-Origin-Resource-Policy': 'cross-origin',
        'Content-Security-Policy': policy,
        'Cache-Control': 'public, no-cache',
      });
      next();
    })
    .get(['/', '/index.html'], (_request, response) => void response.type('html').send(page))
    .use(express.static(join(webFolder, 'analytics'), { index: false, redirect: false, cacheControl: false }));
}
