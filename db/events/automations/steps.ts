import { and, eq, inArray } from 'drizzle-orm';
import type { Scope } from '../../database.js';
import { filter, readPage, type PageRequest } from '../../pagination.js';
import type { RunRow } from './runs.js';
import { automationSteps } from './tables.js';

export type StepRow = typeof automationSteps.$inferSelect;
export type StepNotes = Partial<Omit<StepRow, 'accountId' | 'runId' | 'number' | 'name' | 'type' | 'startedAt'>>;

/** The row of the step at which the run stands, once that has begun. */
export async function findCurrentStep({ db }: Scope, run: RunRow): Promise<StepRow | undefined> {
  const [step] = await db
    .select()
    .from(automationSteps)
    .where(and(eq(automationSteps.runId, run.id), eq(automationSteps.number, run.stepNumber)));
  return step;
}

export async function noteStep(
  { db, accountId }: Scope,
  run: RunRow,
  begun: Pick<StepRow, 'type' | 'startedAt'>,
  notes: StepNotes & Pick<StepRow, 'status'>,
): Promise<void> {
  await db
    .insert(automationSteps)
    .values({ ...begun, ...notes, accountId, runId: run.id, number: run.stepNumber, name: run.stepName })
    .onConflictDoUpdate({ target: [automationSteps.runId, automationSteps.number], set: notes });
}

/** A step that was skipped, or has not been taken in this round of its loop, has null. */
export async function readResults({ db }: Scope, run: RunRow, names: string[]) {
  const { runId, number, name, result } = automationSteps;
  const numbers = Object.entries(run.latestSteps).flatMap(([each, latest]) => (names.includes(each) ? latest : []));
  const taken = await db
    .select({ name, result })
    .from(automationSteps)
    .where(and(eq(runId, run.id), inArray(number, numbers)));
  return Object.fromEntries(names.map((each) => [each, taken.find((step) => step.name === each)?.result ?? null]));
}

export const stepListing = {
  table: automationSteps,
  key: automationSteps.number,
  sortable: { number: automationSteps.number },
};

export function listSteps(
  scope: Scope,
  id: string,
  query: PageRequest<'number'> & { name?: string; status?: string[] },
) {
  return readPage(scope, stepListing, query, [
    eq(automationSteps.runId, id),
    filter.equal(automationSteps.name, query.name),
    filter.oneOf(automationSteps.status, query.status),
  ]);
}
