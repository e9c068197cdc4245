import { z } from 'zod';
import * as stored from '../../../db/events/automations/approvals.js';
import { getRun, wakeRuns } from '../../../db/events/automations/runs.js';
import { notFound, Problem } from '../../../domain/engine/problem.js';
import { APPROVAL_STATUSES } from '../../../domain/events/automations/run.js';
import { may } from '../../http/caller.js';
import {
  EXAMPLE_ID,
  EXAMPLE_ROW,
  EXAMPLE_TIME,
  id,
  idParams,
  requestBody,
  resource,
  row,
  text,
  time,
} from '../../http/fields.js';
import { by, listed, listOf, listQuery } from '../../http/lists.js';
import { operation } from '../../http/operation.js';
import type { Reading } from './automation-resource.js';

const approval = resource(
  'Approval',
  {
    ...row,
    runId: z.uuid(),
    title: z.string(),
    message: z.string(),
    approverIds: z.array(z.uuid()),
    status: z.enum(APPROVAL_STATUSES),
    answeredBy: z.uuid().nullable().describe('A user or a key. Null if an operator answered through Temporal.'),
    comment: z.string().nullable(),
    expiresAt: time,
  },
  {
    ...EXAMPLE_ROW,
    runId: EXAMPLE_ID,
    title: 'Publish "Opening keynote"?',
    message: 'The check was not sure.',
    approverIds: [EXAMPLE_ID],
    status: 'pending',
    answeredBy: null,
    comment: null,
    expiresAt: EXAMPLE_TIME,
  },
);

const WHO = 'For those who were asked, and for holders of automations:approve.';

async function getOwnApproval({ scope, caller }: Reading, approvalId: string) {
  const found = await stored.getApproval(scope, approvalId);
  return found.approverIds.includes(caller.id) || may(caller, 'automations:approve') ? found : notFound('approval');
}

export const listApprovals = operation({
  method: 'GET',
  path: '/approvals',
  permission: 'authenticated',
  summary: 'List what automations have asked people to approve',
  description: WHO,
  query: listQuery(stored.approvalListing, '-createdAt', {
    status: by.anyOf(z.enum(APPROVAL_STATUSES)),
    runId: id.optional(),
    ...by.creation,
  }),
  output: listOf(approval),
  async handle(call) {
    const { scope, query, caller } = call;
    return listed(
      call,
      await stored.listApprovals(scope, query, may(caller, 'automations:approve') ? undefined : caller.id),
    );
  },
});

export const getApproval = operation({
  method: 'GET',
  path: '/approvals/{id}',
  permission: 'authenticated',
  summary: 'Get an approval',
  description: WHO,
  params: idParams,
  output: approval,
  handle: (call) => getOwnApproval(call, call.params.id),
});

export const answerApproval = operation({
  method: 'POST',
  path: '/approvals/{id}/answer',
  permission: 'authenticated',
  summary: 'Approve or reject',
  description: `${WHO} The first answer counts. The signals approve and reject in the Temporal UI do the same.`,
  params: idParams,
  body: requestBody({ approve: z.boolean(), comment: text(2000).trim().nullish() }, { approve: true }),
  output: approval,
  refusals: [409],
  async handle(call) {
    const { scope, params, body, caller } = call;
    const { runId, expiresAt } = await getOwnApproval(call, params.id);
    await getRun(scope, runId, { lock: true });
    const answer = { answeredBy: caller.id, comment: body.comment || null };
    const answered =
      expiresAt > new Date() &&
      (await stored.settleApproval(scope, params.id, body.approve ? 'approved' : 'rejected', answer));
    if (!answered)
      throw new Problem('conflict', 'wrongState', 'It has been answered or called off, or its time has run out.');
    await wakeRuns(scope, [runId], body.approve ? 'approve' : 'reject');
    return answered;
  },
});
