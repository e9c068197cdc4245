#!/usr/bin/env node
import { Argument, Command, InvalidArgumentError, Option } from 'commander';
import { DATE_ORDERS } from '../domain/identity/written-date.js';
import { MISSING_VALUE_POLICIES } from '../domain/messaging/mail-plan.js';
import { PREDEFINED_POLICIES } from '../domain/moderation/policies.js';
import { OPTIONAL_INSTALLS, type OptionalInstall } from '../runtime/optional-installs.js';
import { VERSION } from '../runtime/package-paths.js';
import type { DemoOptions } from './demo/demo.js';
import type { CreateKeyOptions } from './credentials.js';
import { describeFailure } from './failure.js';
import type { ImportScheduleOptions } from './import-schedule.js';
import type { ModerateOptions } from './moderate/moderate.js';
import type { ReplayOptions } from './replay.js';
import type { SendOptions } from './send/options.js';

// Each subcommand is loaded when it is called, so that `send` does not wait for Temporal's SDK.
const program = new Command('callboard')
  .description('The durable back office of an event or video platform. Settings come from the environment and .env.')
  .version(VERSION)
  .showHelpAfterError('Add --help to see the options.');

program
  .command('dev')
  .description('run everything, on embedded services')
  .option('--no-worker', 'leave the worker out, to run `callboard worker` beside it')
  .action(async (options: { worker: boolean }) => (await import('./dev.js')).dev(options));

program
  .command('demo')
  .description('walk the four core workflows on a fresh instance with made-up data, which is deleted afterwards')
  .option('--port <number>', 'of the API and the console (default: 3000, or a free one)')
  .option('--exit', 'stop after the walk, and do not wait for Ctrl-C')
  .action(async (options: DemoOptions) => (await import('./demo/demo.js')).demo(options));

program
  .command('api')
  .description('serve the API')
  .action(async () => (await import('./api.js')).api());

program
  .command('worker')
  .description('run workflows and relay the outbox')
  .action(async () => (await import('./worker.js')).worker());

program
  .command('migrate')
  .description("bring the database and Temporal's namespace up to date")
  .action(async () => (await import('./migrate.js')).migrate());

program
  .command('doctor')
  .description('check the settings and everything that Callboard depends on, and say how to mend it')
  .option('--json', 'print the findings as JSON')
  .action(async (options: { json?: boolean }) => (await import('./doctor/doctor.js')).doctor(options));

program
  .command('create-account')
  .description('create an account with an admin key. The first becomes the default account')
  .argument('<name>', 'such as that of your organization', shortName)
  .option('--json', 'print the result as JSON')
  .action(async (name: string, options: { json?: boolean }) =>
    (await import('./credentials.js')).createAccount(name, options),
  );

program
  .command('create-key')
  .description('create an admin key, as when the last one is lost')
  .option('--account <id>', 'whose (default: the default account)', accountId)
  .option('--name <name>', 'by which it is listed', shortName, 'Admin')
  .option('--json', 'print the result as JSON')
  .action(async (options: CreateKeyOptions) => (await import('./credentials.js')).createKey(options));

program
  .command('reencrypt')
  .description('put every stored secret under the first key of SECRET_KEY')
  .action(async () => (await import('./reencrypt.js')).reencrypt());

program
  .command('send')
  .description('import a list of people and send each of them a mail')
  .requiredOption('--to <file>', 'the people, as CSV, TSV or xlsx')
  .requiredOption('--subject <text>', 'may hold tokens, such as {{firstName}} or any other column')
  .requiredOption('--body <file>', 'HTML with tokens, or a .txt file')
  .option('--from <address>', 'the sender, as `ana@example.com` or `Ana <ana@example.com>` (default: MAIL_FROM)')
  .option('--param <name=value>', 'a token that is the same for all; may be repeated', addParam)
  .option('--rate <per-second>', 'send at most this many mails a second', positiveNumber)
  .option('--send-at <time>', 'schedule it for an ISO 8601 time, and do not wait', futureTime)
  .addOption(
    new Option('--on-missing-value <policy>', 'when someone lacks a value')
      .choices(MISSING_VALUE_POLICIES)
      .default('refuse'),
  )
  .option('--no-tracking', 'leave links as they are, and do not note who opens the mail')
  .option('--sheet <name>', 'of a workbook in which several hold addresses')
  .option('--email-column <header>', 'of a list in which several hold addresses')
  .option('--encoding <name>', 'of the list, if it is neither Unicode nor Windows-1252')
  .addOption(new Option('--date-order <order>', 'how to read a date of birth such as 01/02/1990').choices(DATE_ORDERS))
  .option('--patience <seconds>', 'how long to wait while the send is held or the API is away', positiveNumber, 60)
  .option('--dry-run', 'show the count and the first mail, and change nothing')
  .option('--json', 'print the result as JSON')
  .action(async (options: SendOptions) => (await import('./send/send.js')).send(options));

program
  .command('moderate')
  .description('check a file against the moderation rules, and print the findings with their times')
  .argument('<file>', 'a video, an image, captions (SRT, WebVTT or TTML) or plain text')
  .option(
    '--captions <file>',
    'of a video; may be repeated (default: those of the same name beside it)',
    repeated(someText),
  )
  .option('--policy <id>', 'a predefined policy; may be repeated (default: 1, and 2 for a video)', repeated(policyId))
  .option(
    '--rule <words>',
    'what else is not allowed, for a language model to judge; may be repeated',
    repeated(someText),
  )
  .option('--allow <word>', 'a word or phrase that is not offensive here; may be repeated', repeated(someText))
  .option('--encoding <name>', 'of text and captions, if it is neither Unicode nor Windows-1252')
  .option('--exit-code', 'exit with 2 unless every rule was checked and the file passes')
  .option('--json', 'print the report as JSON')
  .action(async (file: string, options: ModerateOptions) =>
    (await import('./moderate/moderate.js')).moderate(file, options),
  );

program
  .command('import-schedule')
  .description("import a conference's schedule, or bring an imported one up to date")
  .argument('<file>', "in frab's XML or JSON, as frab, pretalx and Pentabarf export it")
  .option('--time-zone <zone>', 'such as Europe/Brussels, for a file that names none')
  .option('--conference <id>', 'import into this one (default: the one it was imported into before, or a new one)')
  .option('--json', 'print the result as JSON')
  .action(async (file: string, options: ImportScheduleOptions) =>
    (await import('./import-schedule.js')).importSchedule(file, options),
  );

program
  .command('install')
  .description('install an optional detector into CACHE_DIR')
  .addArgument(new Argument('<detector>').choices(OPTIONAL_INSTALLS))
  .option(
    '--from <folder>',
    'a copy of Xenova/all-MiniLM-L6-v2 for the embeddings (default: fetch it from HF_ENDPOINT)',
  )
  .action(async (name: OptionalInstall, options: { from?: string }) =>
    (await import('./install.js')).install(name, options),
  );

program
  .command('replay')
  .description('replay workflow histories against the current code')
  .argument('[paths...]', 'history files or folders of them (default: the runs on the Temporal server)')
  .option('--query <filter>', 'which runs on the server, as a Temporal list filter')
  .option('--record <workflow-id>', "save a run's history instead")
  .option('--out <file>', 'where --record saves it (default: test/histories/<type>/<id>.json)')
  .action(async (paths: string[], options: ReplayOptions) => (await import('./replay.js')).replay(paths, options));

function addParam(text: string, params: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^([A-Za-z_][\w-]*)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || value === undefined)
    throw new InvalidArgumentError('Write it as name=value, with a name of letters, digits, _ or -.');
  return { ...params, [name]: value };
}

function repeated<Value>(parse: (text: string) => Value) {
  return (text: string, earlier: Value[] = []) => [...earlier, parse(text)];
}

function policyId(text: string): number {
  const ids = PREDEFINED_POLICIES.map(({ id }) => id);
  if (ids.includes(Number(text))) return Number(text);
  throw new InvalidArgumentError(`Give one of ${ids.join(', ')}.`);
}

function someText(text: string): string {
  if (text.trim()) return text;
  throw new InvalidArgumentError('It must not be empty.');
}

function shortName(text: string): string {
  if (/^\P{Cc}{1,200}$/u.test(text.trim())) return text.trim();
  throw new InvalidArgumentError('Give one line of at most 200 characters.');
}

function accountId(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give the number of an account.');
}

function futureTime(text: string): string {
  const time = /^\d{4}-\d\d-\d\dT.+(Z|[+-]\d\d:\d\d)$/.test(text) ? new Date(text) : undefined;
  if (time && time > new Date()) return time.toISOString();
  throw new InvalidArgumentError(
    'Give a time in the future, in ISO 8601 with its zone, such as 2030-03-14T09:00+01:00.',
  );
}

function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

try {
  await program.parseAsync();
} catch (error) {
  console.error(describeFailure(error));
  process.exitCode = 1;
}
// Sockets that a library keeps open must not keep a finished command alive. Output is flushed first.
process.stdout.write('', () => process.exit());
