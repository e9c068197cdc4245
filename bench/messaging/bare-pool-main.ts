// The baseline: nodemailer's own pool, with no database, no retries and no record of who got what.
import { createTransport } from 'nodemailer';
import { sampleMail, samplePerson } from './sample-mail.js';

const [url, connections, people] = process.argv.slice(2);
const transport = createTransport({ url, pool: true, maxConnections: Number(connections), maxMessages: Infinity });

let next = 0;
async function keepSending(): Promise<void> {
  while (next < Number(people)) {
    const person = samplePerson('pool', next++);
    await transport.sendMail({ to: person.email, ...sampleMail(person) });
  }
}

const startedAt = performance.now();
// Twice as many callers as connections, so that the pool's queue is never empty.
await Promise.all(Array.from({ length: 2 * Number(connections) }, keepSending));
console.log(
  JSON.stringify({ seconds: (performance.now() - startedAt) / 1000, peakMb: process.resourceUsage().maxRSS / 1024 }),
);
transport.close();
