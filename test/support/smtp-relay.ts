import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { choosePort } from '../../runtime/embedded/ports.js';

/**
 * A real SMTP server whose manners a test can change. A rule gets the address and may return a reply such as
 * `550 5.1.1 No such user`, or a promise, which holds the answer back.
 */
export async function startRelay(options = {}) {
  const port = await choosePort();
  let server;
  const relay = {
    port,
    url: `smtp://127.0.0.1:${port}`,
    mails: [] as any[],
    connections: 0,
    rules: {} as any,
    recipients: () => relay.mails.map((mail) => mail.to[0]),
    mailsTo: (address) =>
      Promise.all(relay.mails.filter((mail) => mail.to[0] === address).map((mail) => simpleParser(mail.raw))),
    reset() {
      Object.assign(relay, { mails: [], connections: 0, rules: {} });
    },
    dropConnections() {
      for (const connection of server.connections) connection._socket.destroy();
    },
    async listen() {
      server = new SMTPServer({
        ...handlers,
        authOptional: true,
        hideSTARTTLS: true,
        disableReverseLookup: true,
        closeTimeout: 1,
        ...options,
      });
      server.on('error', (error) => (relay.rules.lastError = error));
      await new Promise((resolve) => server.listen(port, '127.0.0.1', resolve));
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      relay.dropConnections();
      await closed;
    },
  };

  async function answer(rule, subject, done) {
    const reply = await relay.rules[rule]?.(subject);
    if (typeof reply !== 'string') return done();
    done(Object.assign(new Error(reply.slice(4)), { responseCode: Number(reply.slice(0, 3)) }));
  }

  const handlers = {
    onConnect: (_session, done) => answer('connect', ++relay.connections, done),
    onAuth: (login, _session, done) => answer('login', login, (error) => done(error, { user: login.username })),
    onMailFrom: ({ address }, _session, done) => answer('sender', address, done),
    onRcptTo: ({ address }, _session, done) => answer('recipient', address, done),
    async onData(stream, { envelope, secure, user }, done) {
      const [content] = await Promise.allSettled([stream.toArray()]);
      if (content.status === 'rejected') return done(content.reason);
      const to = envelope.rcptTo.map(({ address }) => address);
      const mail = {
        to,
        from: envelope.mailFrom.address,
        secure,
        user,
        at: Date.now(),
        raw: Buffer.concat(content.value),
      };
      await answer('content', to[0], (refusal) => {
        if (refusal) return done(refusal);
        relay.mails.push(mail);
        return answer('stored', to[0], done);
      });
    },
  };

  await relay.listen();
  return relay;
}

/** A rule that lets so many calls through and holds the rest until it is opened. */
export function gateAfter(count) {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  const gate = { held: 0, open: () => open(), rule: () => (count-- > 0 ? undefined : (gate.held++, opened)) };
  return gate;
}
