import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { LOOPBACK } from '../../runtime/embedded/ports.js';

/** A pretend partner. It is busy at the first POST, keeps the documents of the others, and shows them to a GET. */
export async function startPortal(): Promise<{ url: string; posts(): number }> {
  const documents: string[] = [];
  let posts = 0;
  const server = createServer((request, response) => {
    if (request.method !== 'POST')
      return void response.setHeader('Content-Type', 'text/plain; charset=utf-8').end(documents.join('\n\n'));
    text(request).then(
      (document) =>
        ++posts === 1 ? response.writeHead(503).end() : response.end(`<id>video-${documents.push(document)}</id>`),
      () => response.destroy(),
    );
  });
  await once(server.listen(0, LOOPBACK), 'listening');
  return { url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}`, posts: () => posts };
}
