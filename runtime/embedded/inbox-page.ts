import { readFileSync } from 'node:fs';
import type { RequestListener, Server } from 'node:http';

// maildev opens a mail's links inside its sandboxed frame, where no page of ours will load.
const OPEN_LINKS_IN_TABS = `<script>
addEventListener('DOMContentLoaded', () => document.addEventListener('load', ({ target }) =>
  target.contentDocument?.addEventListener('click', (event) => {
    const link = event.target.closest('a[href^="http://"], a[href^="https://"]');
    if (!link) return;
    event.preventDefault();
    open(link.href, '_blank', 'noopener');
  }), true));
</script>`;

/** Fits maildev's web server for sign-in mail, in two ways for which it has no setting. */
export function adaptInboxPage(server: Server): void {
  const original = readFileSync(new URL('../dist/index.html', import.meta.resolve('@maildev/ui/server')), 'utf8');
  const page = original.replace('</head>', `${OPEN_LINKS_IN_TABS}</head>`);
  const listeners = server.listeners('request') as RequestListener[];
  server.removeAllListeners('request').on('request', (request, response) => {
    // It would allow whichever origin asks, and so let any open web page read the links.
    delete request.headers.origin;
    if (request.url === '/') response.setHeader('Content-Type', 'text/html; charset=utf-8').end(page);
    else for (const listener of listeners) listener.call(server, request, response);
  });
}
