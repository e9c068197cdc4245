import { outputOf, requestOf, type Connection, type Input, type Output, type Route } from '../../api/client.js';

/** As the client would send it, but by XMLHttpRequest, which alone tells how far it has come. */
export async function upload<R extends Route>(
  connection: Connection,
  route: R,
  input: Input<R>,
  onProgress: (share: number) => void,
): Promise<Output<R>> {
  const { target, method, headers, body } = requestOf(connection, route, input);
  const { signal } = connection;
  signal?.throwIfAborted();
  const request = new XMLHttpRequest();
  request.open(method, target);
  headers.forEach((value, name) => request.setRequestHeader(name, value));
  request.upload.addEventListener('progress', ({ loaded, total }) => onProgress(loaded / (total || 1)));
  signal?.addEventListener('abort', () => request.abort());
  await new Promise((resolve) => {
    request.addEventListener('loadend', resolve);
    request.send(body);
  });
  signal?.throwIfAborted();
  if (request.status === 0) throw new TypeError('The upload broke off.');
  const answer = new Response(request.responseText || null, {
    status: request.status,
    headers: { 'Content-Type': request.getResponseHeader('Content-Type') ?? '' },
  });
  return (await outputOf(answer, target)) as Output<R>;
}
