import { grouped } from '../../domain/engine/wording.js';
import { heading, report } from '../support/report.js';
import { CONNECTIONS, measureBarePool, measureEngine, measureImport, withEngine } from './measurements.js';

export const fastRelay = () =>
  withEngine(async (instance, sink) => {
    const small = { list: 'small', people: 10_000 };
    const large = { list: 'large', people: 100_000 };
    heading(`100,000 recipients, ${CONNECTIONS} connections, a relay that answers at once`);
    await measureImport(instance, small);
    report({ name: 'Import', value: (await measureImport(instance, large)).seconds, unit: 's', atMost: 10 });

    const engine = await measureEngine(instance, sink, large);
    const { workerMb: smallMb } = await measureEngine(instance, sink, small);
    const pool = await measureBarePool(sink, large);
    report({ name: 'Callboard', value: engine.rate, unit: 'mails/s' });
    report({ name: 'Bare nodemailer pool', value: pool.rate, unit: 'mails/s' });
    report({ name: 'Ratio', value: engine.rate / pool.rate, unit: '×', atLeast: 2 });
    report({ name: 'Size of a mail, Callboard', value: engine.mailBytes, unit: 'bytes' });
    report({ name: 'Size of a mail, bare pool', value: pool.mailBytes, unit: 'bytes' });
    report({ name: 'Request to first mail', value: engine.firstMailSeconds, unit: 's', atMost: 2 });
    report({ name: 'History', value: engine.historyEvents, unit: 'events', atMost: 2000 });
    report({ name: 'Peak memory, bare pool', value: pool.peakMb, unit: 'MB' });
    report({ name: 'Peak memory, worker', value: engine.workerMb, unit: 'MB' });
    report({ name: 'Peak memory, worker with 10,000 recipients', value: smallMb, unit: 'MB' });
    report({ name: 'Ratio', value: engine.workerMb / smallMb, unit: '×', atMost: 1.2 });
  });

export const slowRelay = () =>
  withEngine(async (instance, sink) => {
    const run = { list: 'slow', people: 20_000, replyDelayMs: 20 };
    heading(`20,000 recipients, ${CONNECTIONS} connections, 20 ms before each reply`);
    await measureImport(instance, run);
    const engine = await measureEngine(instance, sink, run);
    const pool = await measureBarePool(sink, run);
    report({ name: 'Callboard', value: engine.rate, unit: 'mails/s' });
    report({ name: 'Bare nodemailer pool', value: pool.rate, unit: 'mails/s' });
    report({ name: 'Ratio', value: engine.rate / pool.rate, unit: '×', atLeast: 0.95 });
    report({ name: 'History', value: engine.historyEvents, unit: 'events', atMost: 2000 });
  });

export const personalLinks = () =>
  withEngine(async (instance, sink) => {
    const run = { list: 'links', people: 100_000 };
    heading('100,000 recipients, with three tracked links, a pixel, an unsubscribe link and a magic link');
    await measureImport(instance, run);
    const plain = await measureEngine(instance, sink, run);
    const personal = await measureEngine(instance, sink, { ...run, personal: true });
    report({ name: 'Plain', value: plain.rate, unit: 'mails/s' });
    report({ name: 'With them', value: personal.rate, unit: 'mails/s' });
    report({ name: 'Ratio', value: personal.rate / plain.rate, unit: '×', atLeast: 0.6 });
    report({ name: 'Size of a mail with them', value: personal.mailBytes, unit: 'bytes' });
  });

/** `PEOPLE=20000 npm run bench -- million-recipients` tries it at a smaller scale. */
export const millionRecipients = (people = Number(process.env.PEOPLE ?? 1_000_000)) =>
  withEngine(async (instance, sink) => {
    const runs = { small: { list: 'small', people: people / 10 }, large: { list: 'large', people } };
    heading(`${grouped(people)} recipients against ${grouped(runs.small.people)}, ${CONNECTIONS} connections`);
    for (const run of Object.values(runs)) await measureImport(instance, run);
    const small = await measureEngine(instance, sink, runs.small);
    const large = await measureEngine(instance, sink, runs.large);
    report({ name: 'Time, small send', value: runs.small.people / small.rate, unit: 's' });
    report({ name: 'Time, large send', value: people / large.rate, unit: 's' });
    report({ name: 'Ratio of time per mail', value: small.rate / large.rate, unit: '×', atMost: 1.2 });
    report({ name: 'Peak memory, worker, small send', value: small.workerMb, unit: 'MB' });
    report({ name: 'Peak memory, worker, large send', value: large.workerMb, unit: 'MB' });
    report({ name: 'Ratio of memory', value: large.workerMb / small.workerMb, unit: '×', atMost: 1.2 });
    report({ name: 'Request to first mail, large send', value: large.firstMailSeconds, unit: 's' });
    report({ name: 'History of its last run', value: large.historyEvents, unit: 'events', atMost: 2000 });
  });

export const millionRows = () =>
  withEngine(async (instance) => {
    heading('Importing a million rows');
    const tenth = await measureImport(instance, { list: 'tenth', people: 100_000 });
    const million = await measureImport(instance, { list: 'million', people: 1_000_000 });
    report({ name: 'Time', value: million.seconds, unit: 's' });
    report({ name: 'Peak memory, worker', value: million.workerMb, unit: 'MB' });
    report({ name: 'Peak memory, worker with 100,000 rows', value: tenth.workerMb, unit: 'MB' });
    report({ name: 'Ratio', value: million.workerMb / tenth.workerMb, unit: '×' });
  });
