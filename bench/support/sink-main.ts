// As little SMTP as a sender needs, so that the sink leaves the processor to the senders that it measures.
import { createServer, type AddressInfo } from 'node:net';
import type { SinkTally } from './sink.js';

let replyDelayMs = 0;
let tally = { mails: 0, bytes: 0, firstAt: 0, lastAt: 0 };
let recipients = new Set<string>();

const server = createServer({ noDelay: true }, (socket) => {
  let pending = '';
  let inData = false;

  function answerNext(): string | undefined {
    const terminator = inData ? '\r\n.\r\n' : '\r\n';
    const end = pending.indexOf(terminator);
    if (end === -1) return undefined;
    const piece = pending.slice(0, end);
    pending = pending.slice(end + terminator.length);
    if (inData) {
      inData = false;
      tally = {
        mails: tally.mails + 1,
        bytes: tally.bytes + piece.length,
        firstAt: tally.firstAt || Date.now(),
        lastAt: Date.now(),
      };
      return '250 2.0.0 Ok: queued\r\n';
    }
    // A copy, since a slice would keep the whole chunk alive.
    if (piece.startsWith('RCPT')) recipients.add(Buffer.from(piece).toString());
    if (piece.startsWith('EHLO')) return '250-sink\r\n250-PIPELINING\r\n250 8BITMIME\r\n';
    inData = piece === 'DATA';
    return inData ? '354 Go on\r\n' : piece === 'QUIT' ? '221 Bye\r\n' : '250 Ok\r\n';
  }

  socket.setEncoding('latin1').on('error', () => socket.destroy());
  socket.write('220 sink\r\n');
  socket.on('data', (chunk: string) => {
    pending += chunk;
    let replies = '';
    for (let reply = answerNext(); reply; reply = answerNext()) replies += reply;
    if (replies && replyDelayMs > 0) setTimeout(() => socket.write(replies), replyDelayMs);
    else if (replies) socket.write(replies);
  });
});

server.listen(0, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('disconnect', () => process.exit());
process.on('message', (delayMs: number) => {
  process.send?.({ ...tally, recipients: recipients.size } satisfies SinkTally);
  [replyDelayMs, tally, recipients] = [delayMs, { mails: 0, bytes: 0, firstAt: 0, lastAt: 0 }, new Set()];
});
