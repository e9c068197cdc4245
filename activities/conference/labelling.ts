import { cancellationSignal } from '@temporalio/activity';
import { FinalFault, PassingFault } from '../../adapters/hosted-faults.js';
import type { Labeller } from '../../adapters/labelling/labeller.js';
import type { LabellingJob } from '../../db/conference/label-tables.js';
import {
  endLabellingJob,
  findLabellingJob,
  setOnJob,
  storeProposals,
  storeSuggestions,
} from '../../db/conference/labelling-jobs.js';
import { hasUnreadTalks, readCandidates, readTalksOfJob } from '../../db/conference/labelling-material.js';
import { inTransaction, type Scope } from '../../db/database.js';
import { LABELLING_METHODS, rankProposals, type LabellingStatus } from '../../domain/conference/labelling.js';
import type { Reason } from '../../domain/engine/problem.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import type {
  LabellingCommand,
  LabellingProgress,
  Setback,
} from '../../workflows/conference/talk-labelling.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';

const TALKS_AT_ONCE = 20;
const MODEL_AWAY = {
  code: 'modelUnavailable',
  message: 'The model stayed busy or out of reach. Start the job again later.',
};
const NOT_SET_UP = {
  languageModel: 'The worker has no language model. Set LANGUAGE_MODEL, or leave method out.',
  embeddings: 'The worker has no embedding model. Run `callboard install embeddings`, or leave method out.',
  keywords: '',
};
/** Whatever the workflow is told, it waits no longer. */
const MAX_RETRY_AFTER_SECONDS = 3600;

export function labellingActivities({ db, labellers }: ActivityDependencies) {
  const end = async (
    job: EntityRef,
    status: Exclude<LabellingStatus, 'processing'>,
    error?: Reason,
    actor?: 'operator',
  ) => {
    await inTransaction(scopeOf(db, job, actor), (scope) => endLabellingJob(scope, job.id, status, error));
  };

  /** Says whether the job is still running. */
  const store = (job: EntityRef, write: (scope: Scope, locked: LabellingJob) => Promise<void>) =>
    inTransaction(scopeOf(db, job), async (scope) => {
      const locked = await findLabellingJob(scope, job.id, { lock: true });
      if (locked?.status === 'processing') await write(scope, locked);
      return locked?.status === 'processing';
    });

  async function withLabeller(
    ref: EntityRef,
    work: (labeller: Labeller, scope: Scope, job: LabellingJob) => Promise<unknown>,
  ) {
    const scope = scopeOf(db, ref);
    const job = await findLabellingJob(scope, ref.id);
    if (job?.status !== 'processing') return null;
    const method = job.method ?? LABELLING_METHODS.find((it) => labellers[it]) ?? 'keywords';
    const labeller = labellers[method];
    try {
      if (labeller) await work(labeller, scope, await setOnJob(scope, job.id, { method }));
      else await end(ref, 'failed', { code: 'methodUnavailable', message: NOT_SET_UP[method] });
    } catch (error) {
      if (error instanceof PassingFault)
        return { retryAfterSeconds: Math.min(error.retryAfterSeconds ?? 0, MAX_RETRY_AFTER_SECONDS) };
      if (!(error instanceof FinalFault)) throw error;
      await end(ref, 'failed', { code: error.code, message: error.message });
    }
    return null;
  }

  return {
    async readLabelling(ref: EntityRef): Promise<LabellingProgress> {
      const scope = scopeOf(db, ref);
      const job = await findLabellingJob(scope, ref.id);
      const { status = 'canceled', talksTotal = 0, talksAnalyzed = 0, error } = job ?? {};
      const proposes = job?.suggestedLabels === null && (job.kind === 'createLabels' || job.createLabels);
      const labels = job?.kind === 'autoTag' && (await hasUnreadTalks(scope, ref.id));
      const nextStep = proposes ? 'propose' : labels ? 'label' : 'finish';
      return { status, nextStep, talksTotal, talksAnalyzed, errorCode: error?.code ?? null };
    },

    async steerLabelling(job: EntityRef, command: LabellingCommand): Promise<void> {
      if (command === 'cancel') await end(job, 'canceled', undefined, 'operator');
    },

    proposeLabels(ref: EntityRef): Promise<Setback | null> {
      return withLabeller(ref, async (labeller, scope, job) => {
        const taken = (await readCandidates(scope)).map(({ name }) => name);
        const found = await labeller.propose(await readTalksOfJob(scope, job.id), taken, cancellationSignal());
        await store(ref, (locked, latest) => storeProposals(locked, latest, rankProposals(found)));
      });
    },

    labelTalks(ref: EntityRef): Promise<Setback | null> {
      return withLabeller(ref, async (labeller, scope, job) => {
        const talks = await readTalksOfJob(scope, job.id);
        const unread = talks.filter(({ isRead }) => !isRead);
        const label = await labeller.prepare(await readCandidates(scope), talks, cancellationSignal());
        for (let start = 0; start < unread.length; start += TALKS_AT_ONCE) {
          const names = await label(unread.slice(start, start + TALKS_AT_ONCE));
          if (!(await store(ref, (locked, latest) => storeSuggestions(locked, latest, names)))) return;
        }
      });
    },

    finishLabelling: (job: EntityRef): Promise<void> => end(job, 'completed'),
    giveUpLabelling: (job: EntityRef): Promise<void> => end(job, 'failed', MODEL_AWAY),
  };
}
