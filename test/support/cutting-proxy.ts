import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/**
 * Passes connections on to a loopback port. `cutAfter` and `stallAfter` break a connection once so many more
 * bytes have gone to the server. With `ftp`, the data connections of plain FTP go through it too.
 */
export async function startCuttingProxy(targetPort, { ftp = false, port: ownPort = 0 } = {}) {
  const servers = new Set<any>();
  const sockets = new Set<any>();
  let trap;

  async function listen(port, isControl) {
    const server = createServer({ allowHalfOpen: true, noDelay: true }, (client) => relay(client, port, isControl));
    servers.add(server);
    await once(server.listen(port === targetPort ? ownPort : 0, '127.0.0.1'), 'listening');
    return (server.address() as any).port;
  }

  function relay(client, port, isControl) {
    const server = connect({ port, host: '127.0.0.1', noDelay: true });
    for (const socket of [client, server]) {
      sockets.add(socket);
      socket.on('error', () => [client, server].forEach((it) => it.destroy()));
      socket.on('close', () => sockets.delete(socket));
    }
    client.pipe(server).on('close', () => client.end());
    client.on('data', (piece) => {
      if (!trap || (trap.bytes -= piece.length) > 0) return;
      const { cuts, sprung } = trap;
      trap = undefined;
      client.unpipe(server).pause();
      if (cuts) {
        server.unpipe(client).resume().end();
        client.resetAndDestroy();
      }
      sprung();
    });
    if (!isControl) return void server.pipe(client);
    server.on('data', (reply) => void withOwnDataPort(String(reply)).then((text) => client.write(text)));
  }

  async function withOwnDataPort(reply) {
    const [, port] = /^229 .*\|(\d+)\|/.exec(reply) ?? [];
    return port ? reply.replace(port, await listen(Number(port), false)) : reply;
  }

  const set = (cuts) => (bytes) => new Promise<void>((sprung) => (trap = { bytes, cuts, sprung }));
  return {
    port: await listen(targetPort, ftp),
    /** Each settles when it has happened. */
    cutAfter: set(true),
    stallAfter: set(false),
    async close() {
      for (const socket of sockets) socket.destroy();
      await Promise.all([...servers].map((server) => new Promise((resolve) => server.close(resolve))));
    },
  };
}
