import { once } from 'node:events';
import { connect, createSecureServer } from 'node:http2';
import selfsigned from 'selfsigned';

const [PERMISSION_DENIED, UNAUTHENTICATED] = ['7', '16'];
/** What Temporal Cloud leaves to its own console. */
const NOT_OFFERED = /OperatorService|(Register|Update)Namespace/;

function certificate(name, extensions, ca?) {
  return selfsigned
    .generate([{ name: 'commonName', value: name }], { keyType: 'ec', algorithm: 'sha256', extensions, ca })
    .then(({ cert, private: key }) => ({ cert, key }));
}

/**
 * Real Temporal behind the rules of a hosted one: TLS under a private authority for the name `temporal.test`, callers
 * known by a client certificate or an API key, and no changes to namespaces.
 */
export async function startHostedTemporal(address) {
  const authority = await certificate('Authority', [
    { name: 'basicConstraints', cA: true },
    { name: 'keyUsage', keyCertSign: true },
  ]);
  const own = await certificate(
    'temporal.test',
    [{ name: 'subjectAltName', altNames: [{ type: 2, value: 'temporal.test' }] }],
    authority,
  );
  const client = await certificate('callboard', [{ name: 'extKeyUsage', clientAuth: true }], authority);
  const apiKey = 'key-of-the-hosted-namespace';
  const upstream = connect(`http://${address}`);
  const sessions = new Set<any>([upstream]);

  const server = createSecureServer({ ...own, ca: authority.cert, requestCert: true, rejectUnauthorized: false });
  server.on('session', (session) => sessions.add(session));
  server.on('stream', (stream: any, headers) => {
    stream.on('error', () => stream.destroy());
    const isKnown = stream.session.socket.authorized || headers.authorization === `Bearer ${apiKey}`;
    if (isKnown && !NOT_OFFERED.test(headers[':path']))
      return forward(stream, upstream.request({ ...headers, ':scheme': 'http' }));
    const status = isKnown ? PERMISSION_DENIED : UNAUTHENTICATED;
    stream.resume().respond({ 'content-type': 'application/grpc', 'grpc-status': status }, { endStream: true });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  return {
    address: `127.0.0.1:${(server.address() as any).port}`,
    authority: authority.cert,
    client,
    apiKey,
    close() {
      for (const session of sessions) session.destroy();
      server.close();
    },
  };
}

function forward(stream, call) {
  let trailers = {};
  stream.on('close', () => call.close(8)).pipe(call);
  call.on('error', () => stream.destroy()).on('trailers', (sent) => (trailers = sent));
  call.on('response', (headers) => {
    if (stream.destroyed) return;
    if (headers['grpc-status']) return stream.respond(headers, { endStream: true });
    stream.respond(headers, { waitForTrailers: true });
    call.pipe(stream.on('wantTrailers', () => stream.sendTrailers(trailers)));
  });
}
