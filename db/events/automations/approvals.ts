// Whatever changes an approval locks its run first.
import { and, arrayContains, eq } from 'drizzle-orm';
import { notFound } from '../../../domain/engine/problem.js';
import type { Verdict } from '../../../domain/events/automations/run.js';
import { ownRow } from '../../columns.js';
import { theRow, type Scope } from '../../database.js';
import { notifyUsers } from '../../inbox/sending.js';
import { filter, readPage, type PageRequest, type TimeFilters } from '../../pagination.js';
import { recordEvent } from '../event-log.js';
import type { RunRow } from './runs.js';
import { automationApprovals } from './tables.js';

export type ApprovalRow = typeof automationApprovals.$inferSelect;

export async function askForApproval(
  scope: Scope,
  { id: runId, stepNumber }: RunRow,
  question: Pick<ApprovalRow, 'title' | 'message' | 'approverIds' | 'expiresAt'>,
  publicUrl: string,
): Promise<void> {
  const { db, accountId } = scope;
  const { title, message, approverIds, expiresAt } = question;
  const values = { ...question, accountId, runId, stepNumber };
  const { id } = theRow(await db.insert(automationApprovals).values(values).returning());
  await recordEvent(scope, 'approval.requested', id, { runId });
  await notifyUsers(scope, approverIds, {
    title,
    message,
    expiresAt,
    priority: 'high',
    actionRequired: true,
    actionType: 'approval',
    actionUrl: `${publicUrl}/approval?account=${accountId}&id=${id}`,
  });
}

export async function getApproval(scope: Scope, id: string): Promise<ApprovalRow> {
  const [approval] = await scope.db
    .select()
    .from(automationApprovals)
    .where(ownRow(scope, automationApprovals, id));
  return approval ?? notFound('approval');
}

export async function findCurrentApproval({ db }: Scope, run: RunRow): Promise<ApprovalRow | undefined> {
  const [approval] = await db
    .select()
    .from(automationApprovals)
    .where(and(eq(automationApprovals.runId, run.id), eq(automationApprovals.stepNumber, run.stepNumber)));
  return approval;
}

/** The first answer counts. Gives nothing for a later one. */
export async function settleApproval(
  scope: Scope,
  id: string,
  status: Verdict | 'timedOut',
  answer: Partial<Pick<ApprovalRow, 'answeredBy' | 'comment'>> = {},
): Promise<ApprovalRow | undefined> {
  const [settled] = await scope.db
    .update(automationApprovals)
    .set({ ...answer, status })
    .where(and(eq(automationApprovals.id, id), eq(automationApprovals.status, 'pending')))
    .returning();
  if (settled) await recordEvent(scope, `approval.${status}`, id, { runId: settled.runId });
  return settled;
}

export const approvalListing = {
  table: automationApprovals,
  key: automationApprovals.id,
  sortable: { createdAt: automationApprovals.id },
};

export function listApprovals(
  scope: Scope,
  query: PageRequest<'createdAt'> & TimeFilters & { status?: string[]; runId?: string },
  approverId: string | undefined,
) {
  return readPage(scope, approvalListing, query, [
    approverId === undefined ? undefined : arrayContains(automationApprovals.approverIds, [approverId]),
    filter.oneOf(automationApprovals.status, query.status),
    filter.equal(automationApprovals.runId, query.runId),
    filter.times(automationApprovals, query),
  ]);
}
