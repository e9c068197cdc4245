import { openAsBlob } from 'node:fs';
import { basename } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { randomUUID } from 'node:crypto';
import { openNamedFile } from '../../adapters/text/text-reader.js';
import { ApiError, type ApiClient } from '../../api/client.js';
import { Problem, wireCode } from '../../domain/engine/problem.js';
import { grouped } from '../../domain/engine/wording.js';
import { isOver } from '../../domain/messaging/bulk-message.js';
import { FAILED_STATUSES, failedOf, sentOf } from '../../domain/messaging/delivery.js';
import { DEV_SENDER } from '../../runtime/config.js';
import { loadConfig } from '../../runtime/environment.js';
import { connect } from '../patient-client.js';
import { printable } from '../printable.js';
import { userPath } from '../user-path.js';
import { readDraft, type Draft } from './draft.js';
import type { SendOptions } from './options.js';
import { ProgressBar } from './progress-bar.js';
import { rehearse } from './rehearsal.js';
import { describeFile, describeOutcome, describeRehearsal, type BulkMessage } from './summary.js';

const POLL_MS = 200;
const EXIT = { sent: 0, failed: 1, unfinished: 2 };

export async function send(options: SendOptions): Promise<void> {
  const progress = new ProgressBar(Boolean(options.json));
  const print = (result: object, words: string) => {
    progress.clear();
    console.log(options.json ? JSON.stringify(result, null, 2) : printable(words));
  };
  let accepted: BulkMessage | undefined;
  try {
    const config = await loadConfig();
    const draft = await readDraft(options);
    if (options.dryRun) {
      const api = config.CALLBOARD_URL ? connect(config, options.patience) : undefined;
      const rehearsal = await rehearse(options, draft, draft.content.from ?? config.MAIL_FROM ?? DEV_SENDER, api);
      return print(rehearsal, describeRehearsal(rehearsal));
    }

    const api = connect(config, options.patience);
    const imported = await importPeople(api, options, progress);
    progress.say(printable(describeFile(imported)));
    accepted = await startSending(api, options, draft, imported.groupId ?? '');
    progress.say(`Follow the run at ${accepted.workflow.url ?? accepted.workflow.id}`);
    const message = await follow(api, accepted, options, progress);
    const query = { status: [...FAILED_STATUSES], pageSize: 1000 };
    const { items: failures } = await api('GET /bulk-messages/{id}/deliveries', { params: { id: message.id }, query });
    print({ import: imported, message, failures }, describeOutcome(message, failures));
    process.exitCode = exitCodeOf(message);
  } catch (error) {
    progress.clear();
    if (!(error instanceof Problem || error instanceof ApiError)) throw error;
    const code = error instanceof ApiError ? error.problem.code : wireCode(error.code);
    const message = printable(inTermsOfFlags(error.message));
    if (options.json) print({ error: { code, message } }, message);
    console.error(message);
    // A script that tries again on a failure must not do so for a send that goes on.
    process.exitCode = accepted ? EXIT.unfinished : EXIT.failed;
    if (accepted) console.error(`The message was accepted and goes on without this command. Its id is ${accepted.id}.`);
  }
}

/** The API's advice names its own fields. */
function inTermsOfFlags(advice: string): string {
  return advice
    .replace(/\b[Ss]et (onMissingValue|emailColumn|sheet)\b/, (words) =>
      words.replace(' ', ' --').replace(/\B[A-Z]/g, (capital) => `-${capital.toLowerCase()}`),
    )
    .replace(/Declare "(.+?)" in msgParamsMap/g, 'Write {{$1}} for a column, give it with --param')
    .replace(
      /is not in msgParamsMap, and no user.*/,
      'is neither a column of the list nor a --param. Check its spelling.',
    );
}

async function importPeople(
  api: ApiClient,
  { to, encoding, sheet, emailColumn, dateOrder }: SendOptions,
  progress: ProgressBar,
) {
  await openNamedFile(userPath(to));
  // A group of its own, so that the mail goes to this file's people and nobody else.
  const group = `${basename(to).slice(0, 100).toWellFormed()} ${new Date().toISOString().slice(0, 16)} ${randomUUID().slice(0, 8)}`;
  const { id } = await api('POST /imports', {
    // An empty cell must not be filled with last year's ticket code.
    query: { group, encoding, sheet, emailColumn, dateOrder, clearEmptyAttributes: 'true' },
    body: await openAsBlob(userPath(to)),
  });
  for (;;) {
    const imported = await api('GET /imports/{id}', { params: { id } });
    if (imported.status === 'completed') return imported;
    if (imported.finishedAt)
      throw new Problem(
        'invalid',
        imported.error?.code ?? 'canceled',
        imported.error?.message ?? 'The import was canceled.',
      );
    progress.show(
      imported.progress / 100,
      imported.status === 'pending' ? 'waiting for a worker' : `${grouped(imported.counts.rows)} rows read`,
    );
    await sleep(POLL_MS);
  }
}

async function startSending(
  api: ApiClient,
  options: SendOptions,
  { content }: Draft,
  groupId: string,
): Promise<BulkMessage> {
  const template = await api('POST /email-templates', {
    body: { ...content, name: basename(options.body).slice(0, 200), adminTags: 'cli' },
  });
  const { param: msgParams, sendAt, rate: ratePerSecond, onMissingValue, tracking } = options;
  return api('POST /bulk-messages', {
    body: {
      templateId: template.id,
      groupIds: [groupId],
      msgParams,
      sendAt,
      ratePerSecond,
      onMissingValue,
      trackOpens: tracking,
      trackClicks: tracking,
    },
  });
}

/** Waits for the end, or until the message has stood held, or with only deferred mails left, for too long. */
async function follow(
  api: ApiClient,
  started: BulkMessage,
  { patience }: SendOptions,
  progress: ProgressBar,
): Promise<BulkMessage> {
  let message = started;
  let lastFreeAt = Date.now();
  const isUnsettled = () => !isOver(message.status) || message.counts.waiting > 0;
  while (isUnsettled() && message.status !== 'scheduled' && Date.now() - lastFreeAt < patience * 1000) {
    await sleep(POLL_MS);
    const wasHeldBy = message.hold?.code;
    message = await api('GET /bulk-messages/{id}', { params: { id: message.id } });
    const { counts, hold, status } = message;
    if (hold && hold.code !== wasHeldBy) progress.say(printable(`Held. ${hold.message}`));
    if (!hold && !isOver(status) && (counts.sending > 0 || counts.deferred === 0)) lastFreeAt = Date.now();
    const share = counts.total > 0 ? 1 - counts.waiting / counts.total : 0;
    progress.show(
      share,
      `${grouped(sentOf(counts))} of ${grouped(counts.total)} sent${hold ? ', held' : status === 'paused' ? ', paused' : ''}`,
    );
  }
  return message;
}

function exitCodeOf({ status, counts }: BulkMessage): number {
  if (status === 'scheduled') return EXIT.sent;
  if (!isOver(status)) return EXIT.unfinished;
  return status === 'completed' && (sentOf(counts) > 0 || failedOf(counts) === 0) ? EXIT.sent : EXIT.failed;
}
