import { z } from 'zod';
import { readOpenWork, WORK } from '../../db/engine/open-work.js';
import { workflowIdOf } from '../../workflows/engine/workflow.contract.js';
import { may } from '../http/caller.js';
import { EXAMPLE_ID, EXAMPLE_TIME, resource, time, workflowLink } from '../http/fields.js';
import { operation } from '../http/operation.js';

const latest = z.object({
  total: z.int(),
  items: z.array(
    z.object({
      workflowType: z.string(),
      id: z.string().describe('Of the message, import or other thing that it works on.'),
      title: z.string(),
      state: z.string(),
      reason: z.string().nullable(),
      since: time,
      workflow: workflowLink,
    }),
  ),
});

const NONE = { total: 0, items: [] };
const EXAMPLE = {
  workflowType: 'bulkMessage',
  id: EXAMPLE_ID,
  title: 'You are invited',
  state: 'sending',
  reason: null,
  since: EXAMPLE_TIME,
  workflow: { id: `bulk-message/${EXAMPLE_ID}`, url: null },
};

export const getWork = operation({
  method: 'GET',
  path: '/work',
  permission: 'authenticated',
  summary: 'See what is running, waiting and failed',
  description:
    'The latest 20 of each, of the kinds that you may read. A failure is listed for a week, and that of a distribution or a webhook until it is mended.',
  output: resource(
    'Work',
    { running: latest, waiting: latest, failed: latest },
    { running: { total: 1, items: [EXAMPLE] }, waiting: NONE, failed: NONE },
  ),
  async handle({ scope, caller, dependencies: { temporal } }) {
    const work = await readOpenWork(
      scope,
      WORK.filter(({ permission }) => may(caller, permission)),
    );
    function latestOf(wanted: string) {
      const rows = work.filter(({ standing }) => standing === wanted);
      const items = rows.map(({ contract, ...it }) => ({
        ...it,
        workflowType: contract.type,
        workflow: temporal.linkTo(workflowIdOf(contract, it.id)),
      }));
      return { total: rows[0]?.total ?? 0, items };
    }
    return { running: latestOf('running'), waiting: latestOf('waiting'), failed: latestOf('failed') };
  },
});
