import { setTimeout as sleep } from 'node:timers/promises';
import { measureImport, withEngine } from '../messaging/measurements.js';
import { sampleMail, samplePerson } from '../messaging/sample-mail.js';
import type { BenchInstance } from '../support/bench-instance.js';
import { heading, reportLatencies } from '../support/report.js';

const LIST = 'audience';
const AUDIENCE = 100_000;
const WARM_UP_REQUESTS = 5;
const IDLE_REQUESTS = 100;
/** Requests leave on a timetable, so that a slow one does not hide by delaying the next. */
const GAP_MS = 250;

/** Times a link by its `sentAt`, which is written after the relay has the whole mail, and so errs on the slow side. */
export const linkLatency = () =>
  withEngine(async (instance, sink) => {
    const { api, withWorker } = instance;
    heading(`Sign-in links, ${1000 / GAP_MS} a second, from the request until the relay has the mail`);
    await measureImport(instance, { list: LIST, people: AUDIENCE });
    const { from, subject, html } = sampleMail({
      firstName: '{{firstName}}',
      lastName: '{{lastName}}',
      ticket: '{{ticket}}',
    });
    const template = await api('POST /email-templates', { body: { name: LIST, from, subject, body: html } });

    let asked = 0;
    async function measure(goOn: (requests: number) => Promise<boolean>): Promise<number[]> {
      const requests: Promise<LinkRequest>[] = [];
      for (let more = true; more;) {
        requests.push(askForLink(instance, samplePerson(LIST, asked++).email));
        [more] = await Promise.all([goOn(requests.length), sleep(GAP_MS)]);
      }
      const timings: number[] = [];
      for (const request of await Promise.all(requests)) timings.push(await timeUntilSent(instance, request));
      return timings;
    }

    await withWorker(async () => {
      await measure(async (requests) => requests < WARM_UP_REQUESTS);
      reportLatencies('Idle', await measure(async (requests) => requests < IDLE_REQUESTS), 300);

      const { id } = await api('POST /bulk-messages', { body: { templateId: template.id, groupIds: [LIST] } });
      const isSending = async () => !(await api('GET /bulk-messages/{id}', { params: { id } })).finishedAt;
      reportLatencies('During a send to 100,000', await measure(isSending), 1000);
      return {};
    });
    const { mails } = await sink.reset();
    if (mails !== AUDIENCE + asked) throw new Error(`The sink got ${mails} mails, and not ${AUDIENCE + asked}.`);
  });

interface LinkRequest {
  email: string;
  at: number;
}

async function askForLink({ api }: BenchInstance, email: string): Promise<LinkRequest> {
  const at = Date.now();
  await api('POST /auth/magic-link', { body: { email } });
  return { email, at };
}

async function timeUntilSent({ api }: BenchInstance, { email, at }: LinkRequest): Promise<number> {
  for (;;) {
    const [link] = (await api('GET /links', { query: { email } })).items;
    if (link?.sentAt) return Date.parse(link.sentAt) - at;
    if (!link || link.finishedAt) throw new Error(`A link was not sent: ${JSON.stringify(link)}`);
    await sleep(GAP_MS);
  }
}
