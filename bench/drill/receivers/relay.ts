import { buffer } from 'node:stream/consumers';
import PostalMime from 'postal-mime';
import { SMTPServer } from 'smtp-server';
import { secretsIn } from '../../../cli/demo/sign-in-secrets.js';
import type { Chance } from '../chance.js';
import type { Mail } from '../evidence.js';
import { Receiver } from './receiver.js';

/** The header by which the drill's bulk mail says which send it is part of. */
export const SEND_HEADER = 'x-drill-send';

/** A real SMTP server that keeps a note of each mail that it takes. */
export function createRelay(chance: Chance) {
  const smtp = new SMTPServer({
    authOptional: true,
    hideSTARTTLS: true,
    disableReverseLookup: true,
    onData(stream, { envelope, remotePort }, done) {
      const to = envelope.rcptTo[0]?.address ?? '';
      const connection = receiver.connectionFrom(remotePort);
      const answer = async () => done(await receive(await buffer(stream), to, connection, remotePort));
      answer().catch(() => receiver.hangUp(remotePort));
    },
  });
  // Its callers are killed in mid-sentence.
  smtp.on('error', () => {});
  const receiver = new Receiver('relay', chance, smtp.server);
  const relay = { receiver, mails: [] as Mail[], onMail: (_mail: Mail, _code: string | undefined) => {} };

  async function receive(raw: Buffer, to: string, connection: number, remotePort?: number): Promise<Error | null> {
    const at = Date.now();
    const { headers, messageId = '', text = '' } = await PostalMime.parse(raw);
    const header = (name: string) => headers.find(({ key }) => key === name)?.value;
    const { token, code } = secretsIn(text);
    const kind = header(SEND_HEADER) ?? (token ? 'signIn' : 'other');
    const fate = receiver.fateOf(`${kind} ${to}`);
    if (fate === 'refuse') return Object.assign(new Error('4.3.0 Try again later'), { responseCode: 451 });

    const mail = {
      to,
      kind,
      messageId,
      isMarkedAsRepeat: header('x-callboard-repeat') === 'true',
      token,
      at,
      connection,
    };
    relay.mails.push(mail);
    relay.onMail(mail, code);
    if (fate === 'hangUp') receiver.hangUp(remotePort);
    await receiver.linger(to);
    return null;
  }

  return relay;
}
