import { MailComposer } from '../../adapters/smtp/mail-composer.js';
import { openPeopleFile } from '../../adapters/tables/people-file.js';
import { openNamedFile } from '../../adapters/text/text-reader.js';
import type { ApiClient } from '../../api/client.js';
import { Problem } from '../../domain/engine/problem.js';
import { noUsableRows, type RejectedRow } from '../../domain/identity/people-rows.js';
import { changeProfile } from '../../domain/identity/profile.js';
import { missingField, type SlotValues } from '../../domain/messaging/mail-plan.js';
import { valueOf } from '../../domain/messaging/recipient-field.js';
import { refuseGaps } from '../../domain/messaging/value-gaps.js';
import { userPath } from '../user-path.js';
import type { Draft } from './draft.js';
import type { SendOptions } from './options.js';

export type Rehearsal = Awaited<ReturnType<typeof rehearse>>;

const REJECTED_ROWS_SHOWN = 1000;

/** Works out what a send would do, with the reader and the composer that it would use, and changes nothing. */
export async function rehearse(
  options: SendOptions,
  { content, plan }: Draft,
  from: string,
  api: ApiClient | undefined,
) {
  const file = await openPeopleFile(await openNamedFile(userPath(options.to)), options);
  const excluded = api ? await readExcludedAddresses(api) : new Set<string>();
  const people = new Map<string, SlotValues>();
  const rejectedRows: RejectedRow[] = [];
  let rows = 0;
  let rejected = 0;
  for await (const batch of file.batches()) {
    rows += batch.rows.length;
    for (const row of batch.rows) {
      if ('reason' in row) {
        if (rejected++ < REJECTED_ROWS_SHOWN) rejectedRows.push(row);
        continue;
      }
      if (row.optedOut) excluded.add(row.email);
      const person = { ...changeProfile(undefined, row.changes), id: '[id]', accountId: 0, email: row.email };
      people.set(
        row.email,
        plan.slots.map(({ field }, slot) => valueOf(field, person) ?? people.get(row.email)?.[slot] ?? null),
      );
    }
  }
  if (people.size === 0) throw new Problem('invalid', 'noUsableRows', noUsableRows(rejectedRows).message);

  const reachable = [...people].filter(([email]) => !excluded.has(email));
  const gaps = plan.slots.map((slot, index) => {
    const lacking = reachable.filter(([, values]) => !values[index]);
    return { slot, lacking: lacking.length, example: lacking[0]?.[0] ?? null };
  });
  refuseGaps(gaps, reachable.length, options.onMissingValue);
  const recipients =
    options.onMissingValue === 'skip' ? reachable.filter(([, values]) => !missingField(plan.slots, values)) : reachable;

  const [first] = recipients;
  const { format, encoding, separator, sheet, columns } = file;
  return {
    dryRun: true,
    recipients: recipients.length,
    leftOut: people.size - recipients.length,
    optOutsChecked: api !== undefined,
    import: {
      format,
      encoding,
      separator,
      sheet,
      columns,
      counts: { rows, duplicates: rows - rejected - people.size, rejected },
      rejectedRows,
    },
    firstMail: first ? { to: first[0], ...new MailComposer(plan, { ...content, from }).preview(first[1]) } : null,
  };
}

async function readExcludedAddresses(api: ApiClient): Promise<Set<string>> {
  const addresses = new Set<string>();
  for (const filter of [{ optedOut: 'true' }, { status: 'blocked' }] as const) {
    let cursor: string | undefined;
    do {
      const page = await api('GET /users', { query: { ...filter, pageSize: 1000, cursor } });
      for (const user of page.items) addresses.add(user.email);
      cursor = page.nextCursor ?? undefined;
    } while (cursor);
  }
  return addresses;
}
