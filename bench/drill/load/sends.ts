import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '../../../api/client.js';
import { sampleList, samplePerson } from '../../messaging/sample-mail.js';
import { SEND_HEADER } from '../receivers/relay.js';

const SENDS = [
  { kind: 'newsletter', hasLink: false },
  { kind: 'invitation', hasLink: true },
];
/** More than the relay takes from one kill to the next. */
const PEOPLE_PER_KILL = 80;

/** Imports the lists and saves the templates. Each send's `start` begins it. */
export function prepareSends(api: ApiClient, kills: number) {
  return Promise.all(
    SENDS.map(async ({ kind, hasLink }) => {
      const people = PEOPLE_PER_KILL * kills;
      const { id } = await api('POST /imports', { query: { group: kind }, body: sampleList(kind, people) });
      for (let tries = 0; !(await api('GET /imports/{id}', { params: { id } })).finishedAt; tries++) {
        if (tries > 600) throw new Error(`The list for the ${kind} was not imported.`);
        await sleep(200);
      }
      const template = await api('POST /email-templates', {
        body: {
          name: kind,
          subject: 'Hello {{firstName}}',
          body: hasLink ? '<p><a href="{join}">Sign in</a></p>' : '<p>Your ticket is {{ticket}}.</p>',
          msgParamsMap: hasLink ? { join: { type: 'MagicLink' } } : {},
          customHeaders: { [SEND_HEADER]: kind },
        },
      });
      const body = { templateId: template.id, groupIds: [kind] };
      return {
        kind,
        recipients: Array.from({ length: people }, (_, index) => samplePerson(kind, index).email),
        start: () => api('POST /bulk-messages', { body }),
      };
    }),
  );
}
