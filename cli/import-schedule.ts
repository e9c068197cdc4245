import { openAsBlob } from 'node:fs';
import { openNamedFile } from '../adapters/text/text-reader.js';
import { ApiError, type Output } from '../api/client.js';
import { MAX_SCHEDULE_BYTES } from '../domain/conference/frab-import.js';
import { groupedBy } from '../domain/engine/grouping.js';
import { Problem } from '../domain/engine/problem.js';
import { counted, grouped, megabytes } from '../domain/engine/wording.js';
import { loadConfig } from '../runtime/environment.js';
import { connect } from './patient-client.js';
import { printable } from './printable.js';
import { userPath } from './user-path.js';

export interface ImportScheduleOptions {
  conference?: string;
  timeZone?: string;
  json?: boolean;
}

const PATIENCE_SECONDS = 30;
const SHOWN_OF_A_KIND = 5;

export async function importSchedule(
  file: string,
  { conference: conferenceId, timeZone, json }: ImportScheduleOptions,
): Promise<void> {
  const path = userPath(file);
  if ((await openNamedFile(path)).size > MAX_SCHEDULE_BYTES)
    throw new Problem('tooLarge', 'fileTooLarge', `${file} is over ${megabytes(MAX_SCHEDULE_BYTES)}.`);
  const api = connect(await loadConfig(), PATIENCE_SECONDS);
  const report = await api('POST /conferences/import', {
    query: { conferenceId, timeZone },
    body: await openAsBlob(path),
  }).catch((error: unknown) => {
    throw error instanceof ApiError
      ? new Problem('invalid', error.problem.code, printable(`${file}: ${error.message}`))
      : error;
  });
  console.log(json ? JSON.stringify(report, null, 2) : printable(describe(report)));
}

function describe({ conference, counts, warnings }: Output<'POST /conferences/import'>): string {
  const lines = [
    `${conference.name} (${conference.id}), in ${conference.timeZone}:`,
    `${counted(counts.talks, 'talk')} by ${counted(counts.speakers, 'speaker')} in ${counted(counts.tracks, 'room')}. ` +
      `${grouped(counts.created)} new, ${grouped(counts.updated)} changed.`,
  ];
  for (const [code, its] of groupedBy(warnings, (warning) => warning.code)) {
    lines.push('', `${counted(its.length, 'warning')} (${code}):`);
    lines.push(
      ...its.slice(0, SHOWN_OF_A_KIND).map(({ talk, message }) => `  ${talk === null ? '' : `“${talk}”: `}${message}`),
    );
    if (its.length > SHOWN_OF_A_KIND) lines.push('  --json lists them all.');
  }
  return lines.join('\n');
}
