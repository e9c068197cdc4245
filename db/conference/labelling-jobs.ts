import { and, eq, isNotNull, isNull, ne, sql } from 'drizzle-orm';
import type { LabellingStatus, ProposedLabel } from '../../domain/conference/labelling.js';
import type { Reach } from '../../domain/conference/viewer.js';
import { groupedBy } from '../../domain/engine/grouping.js';
import { notFound, Problem, type Reason } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { talkLabellingContract } from '../../workflows/conference/talk-labelling.contract.js';
import { startCommand } from '../../workflows/engine/workflow.contract.js';
import { insertAll, isAnyOf, ownRow } from '../columns.js';
import { theRow, type Queryable, type Scope } from '../database.js';
import { enqueue } from '../engine/outbox.js';
import { recordEvent } from '../events/event-log.js';
import { filter, readPage, type PageRequest } from '../pagination.js';
import { labellingJobs, labelSuggestions, type LabellingJob } from './label-tables.js';
import { addLabelsByName, createMissingLabels } from './labels.js';
import { talks } from './tables.js';
import { isWithin } from './visibility.js';

type JobInput = Pick<LabellingJob, 'conferenceId' | 'kind' | 'createLabels' | 'apply'> &
  Partial<Pick<LabellingJob, 'method'>>;

/** Call it under the conference's lock. It takes the talks that are there now. */
export async function createLabellingJob(scope: Scope, input: JobInput): Promise<LabellingJob> {
  const { db, accountId } = scope;
  const its = await db
    .select({ talkId: talks.id })
    .from(talks)
    .where(and(eq(talks.conferenceId, input.conferenceId), ne(talks.state, 'withdrawn')));
  const job = theRow(
    await db
      .insert(labellingJobs)
      .values({ ...input, accountId, talksTotal: its.length })
      .returning(),
  );
  await insertAll(
    db,
    labelSuggestions,
    its.map(({ talkId }) => ({ accountId, jobId: job.id, talkId })),
  );
  await recordEvent(scope, 'labellingJob.created', job.id, { conferenceId: job.conferenceId, kind: job.kind });
  await enqueue(scope, startCommand(talkLabellingContract, { accountId, id: job.id }));
  return job;
}

export async function findLabellingJob(scope: Scope, id: string, { lock = false } = {}) {
  const query = scope.db
    .select()
    .from(labellingJobs)
    .where(ownRow(scope, labellingJobs, id));
  const [job] = await (lock ? query.for('no key update') : query);
  return job;
}

export const getLabellingJob = async (scope: Scope, id: string, options?: { lock: boolean }) =>
  (await findLabellingJob(scope, id, options)) ?? notFound('labelling job');

export async function setOnJob({ db }: Scope, id: string, values: Partial<LabellingJob>): Promise<LabellingJob> {
  return theRow(await db.update(labellingJobs).set(values).where(eq(labellingJobs.id, id)).returning());
}

/** Says whether the job was still running. */
export async function endLabellingJob(
  scope: Scope,
  id: string,
  status: Exclude<LabellingStatus, 'processing'>,
  error?: Reason,
) {
  const [job] = await scope.db
    .update(labellingJobs)
    .set({ status, error, finishedAt: new Date() })
    .where(and(ownRow(scope, labellingJobs, id), eq(labellingJobs.status, 'processing')))
    .returning();
  if (job)
    await recordEvent(scope, `labellingJob.${status}`, id, { labelsApplied: job.labelsApplied, code: error?.code });
  return job !== undefined;
}

async function createProposed(scope: Scope, job: LabellingJob, proposed: ProposedLabel[]): Promise<LabellingJob> {
  const inputs = proposed.map(({ name, description, color }) => ({ name, description, color, isAiGenerated: true }));
  return setOnJob(scope, job.id, {
    labelsCreated: job.labelsCreated + (await createMissingLabels(scope, inputs)).length,
  });
}

/** Call these with the job locked. */
export async function storeProposals(scope: Scope, job: LabellingJob, suggestedLabels: ProposedLabel[]): Promise<void> {
  if (job.createLabels) await createProposed(scope, job, suggestedLabels);
  const isAll = job.kind === 'createLabels' && {
    talksAnalyzed: job.talksTotal,
    labelsSuggested: suggestedLabels.length,
  };
  await setOnJob(scope, job.id, { suggestedLabels, ...isAll });
}

export async function storeSuggestions(scope: Scope, job: LabellingJob, namesByTalk: Map<string, string[]>) {
  const stored = [];
  for (const [talkId, suggestedLabels] of namesByTalk) {
    const unread = and(
      eq(labelSuggestions.jobId, job.id),
      eq(labelSuggestions.talkId, talkId),
      isNull(labelSuggestions.suggestedLabels),
    );
    stored.push(...(await scope.db.update(labelSuggestions).set({ suggestedLabels }).where(unread).returning()));
  }
  const counted = await setOnJob(scope, job.id, {
    talksAnalyzed: job.talksAnalyzed + stored.length,
    labelsSuggested: job.labelsSuggested + stored.flatMap((it) => it.suggestedLabels).length,
  });
  if (job.apply)
    await applyStored(
      scope,
      counted,
      stored.map(({ talkId }) => talkId),
    );
}

async function applyStored(scope: Scope, job: LabellingJob, talkIds: string[] | undefined): Promise<LabellingJob> {
  const rows = await scope.db
    .update(labelSuggestions)
    .set({ applied: true })
    .where(
      and(
        eq(labelSuggestions.jobId, job.id),
        sql`cardinality(${labelSuggestions.suggestedLabels}) > 0`,
        filter.oneOf(labelSuggestions.talkId, talkIds),
      ),
    )
    .returning();
  const pairs = rows.flatMap(({ talkId, suggestedLabels }) =>
    (suggestedLabels ?? []).map((name) => ({ talkId, name })),
  );
  const added = await addLabelsByName(scope, pairs, null);
  for (const [talkId, its] of groupedBy(added, (it) => it.talkId))
    await recordEvent(scope, 'talk.labelsAdded', talkId, { labelIds: its.map((it) => it.labelId) });
  return setOnJob(scope, job.id, { labelsApplied: job.labelsApplied + added.length });
}

/** Takes up what a job only suggested. */
export async function applyLabellingJob(
  scope: Scope,
  id: string,
  talkIds: string[] | undefined,
): Promise<LabellingJob> {
  const job = await getLabellingJob(scope, id, { lock: true });
  if (job.status === 'processing')
    throw new Problem('conflict', 'wrongState', 'The job is still running. Wait for its end.');
  return applyStored(scope, await createProposed(scope, job, job.suggestedLabels ?? []), talkIds);
}

/** Across accounts, for the sweep. */
export function listOpenLabellingJobs(db: Queryable): Promise<EntityRef[]> {
  const { accountId, id, status } = labellingJobs;
  return db.select({ accountId, id }).from(labellingJobs).where(eq(status, 'processing'));
}

export const jobListing = {
  table: labellingJobs,
  key: labellingJobs.id,
  sortable: { createdAt: labellingJobs.createdAt },
};

export function listLabellingJobs(
  scope: Scope,
  query: PageRequest<'createdAt'> & { conferenceId?: string; status?: LabellingStatus[] },
  reach: Reach,
) {
  return readPage(scope, jobListing, query, [
    isWithin(labellingJobs.conferenceId, reach),
    filter.equal(labellingJobs.conferenceId, query.conferenceId),
    filter.oneOf(labellingJobs.status, query.status),
  ]);
}

export const suggestionListing = {
  table: labelSuggestions,
  key: labelSuggestions.talkId,
  sortable: { talkId: labelSuggestions.talkId },
};

export async function listSuggestions(scope: Scope, jobId: string, query: PageRequest<'talkId'>) {
  const page = await readPage(scope, suggestionListing, query, [
    eq(labelSuggestions.jobId, jobId),
    isNotNull(labelSuggestions.suggestedLabels),
  ]);
  const titles = await scope.db
    .select({ id: talks.id, title: talks.title })
    .from(talks)
    .where(
      isAnyOf(
        talks.id,
        page.items.map((it) => it.talkId),
      ),
    );
  const byId = new Map(titles.map(({ id, title }) => [id, title]));
  const items = page.items.map((it) => ({
    ...it,
    suggestedLabels: it.suggestedLabels ?? [],
    talkTitle: byId.get(it.talkId) ?? '',
  }));
  return { ...page, items };
}
