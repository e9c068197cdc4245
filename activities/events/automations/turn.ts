import { evaluatorOf, inspect, type Evaluate } from '../../../adapters/events/automations/expressions.js';
import { inTransaction, type Scope } from '../../../db/database.js';
import { findAuthor } from '../../../db/events/automations/authors.js';
import type { VersionRow } from '../../../db/events/automations/automations.js';
import { endRun, getRun, moveRun, type RunRow } from '../../../db/events/automations/runs.js';
import { findCurrentStep, noteStep, type StepNotes, type StepRow } from '../../../db/events/automations/steps.js';
import { Problem, wireCode, type Reason } from '../../../domain/engine/problem.js';
import { excerpt } from '../../../domain/engine/storable-text.js';
import { placesIn, stepAfter } from '../../../domain/events/automations/course.js';
import type { Json, JsonObject, Step } from '../../../domain/events/automations/definition.js';
import { AUTHOR_GONE, isOpen, withGrants, type Author, type Loops } from '../../../domain/events/automations/run.js';
import { HIDDEN, withoutSecrets } from '../../../domain/events/automations/secrets.js';
import type { ActivityDependencies } from '../../engine/dependencies.js';

/** What became of a step. The notes go on its row. */
export type Outcome = StepNotes &
  (
    | { status: 'running' }
    | { status: 'waiting'; dueAt: Date }
    | {
        status: 'completed' | 'skipped' | 'failed';
        /** Where to go on, if not with what follows the step. */
        goTo?: Step | 'end' | undefined;
        loops?: Loops;
      }
  );

export interface Situation<Kind extends Step> {
  dependencies: ActivityDependencies;
  scope: Scope;
  run: RunRow;
  version: VersionRow;
  step: Kind;
  /** The step's row, if it had begun before this turn. */
  begun: StepRow | undefined;
  results: Record<string, JsonObject | null>;
  /** The workflow's time. */
  now: number;
}

/** One go at the step at which a run stands. A step that waits has several. */
export class Turn<Kind extends Step = Step> {
  readonly evaluate: Evaluate;
  readonly #secrets: Record<string, string>;
  #grants: RunRow['grants'];
  #input: JsonObject | undefined;

  constructor(readonly at: Situation<Kind>) {
    const { dependencies, run, version, results, now } = at;
    const sealed = Object.entries(version.sealedSecrets);
    this.#secrets = Object.fromEntries(sealed.map(([name, value]) => [name, dependencies.secrets.open(value)]));
    this.#grants = run.grants;
    const { id, automationId, createdAt: startedAt, scheduledAt } = run;
    this.evaluate = evaluatorOf({
      now: new Date(now),
      parameters: version.definition.parameters ?? {},
      run: { id, automationId, startedAt, scheduledAt },
      event: run.event ?? {},
      input: run.input ?? {},
      steps: results,
      secrets: this.#secrets,
    });
  }

  /** Judged anew at each turn. */
  async author(): Promise<Author> {
    const author = await findAuthor(this.at.scope, this.at.version);
    if (!author) throw new Problem('forbidden', AUTHOR_GONE.code, AUTHOR_GONE.message);
    this.#grants = withGrants(this.#grants, author.grants);
    return author;
  }

  /** Works out the step's input, and keeps it for the step's row without what is made from a secret. */
  input<Input extends Partial<Record<string, Json>>>(write: (evaluate: Evaluate) => Input): Input {
    const input = write(this.evaluate);
    const hiding: Evaluate = (source) =>
      inspect(source).readings.some(([variable]) => variable === 'secrets') ? HIDDEN : this.evaluate(source);
    this.#input = (Object.keys(this.#secrets).length > 0 ? write(hiding) : input) as JsonObject;
    return input;
  }

  /**
   * Does the work and notes its outcome in one transaction, unless the run has ended or passed this step. So a retry
   * after a crash finds both or neither. Gives the outcome, if there was one.
   */
  commit(work: (scope: Scope, begun: StepRow | undefined) => Outcome | Promise<Outcome>): Promise<Outcome | undefined> {
    return inTransaction(this.at.scope, async (scope) => {
      const run = await getRun(scope, this.at.run.id, { lock: true });
      if (!isOpen(run.status) || run.stepNumber !== this.at.run.stepNumber) return undefined;
      const outcome = await work(scope, await findCurrentStep(scope, run));
      await this.#apply(scope, outcome);
      return outcome;
    });
  }

  /** Fails the step, and with it the run, unless the definition says to go on. */
  failure({ code, message }: Reason): Outcome {
    const { step } = this.at;
    const goesOn = 'continueOn' in step && step.continueOn?.includes(wireCode(code));
    return { status: 'failed', error: { code, message }, goTo: goesOn ? undefined : 'end' };
  }

  async #apply(scope: Scope, outcome: Outcome): Promise<void> {
    const { run, version, step, now } = this.at;
    const { goTo, loops, ...given } = { goTo: undefined, loops: run.loops, ...outcome };
    const secrets = Object.values(this.#secrets);
    const result = given.result && withoutSecrets(given.result, secrets);
    const error = given.error && {
      ...given.error,
      message: excerpt(withoutSecrets(given.error.message, secrets), 2000),
    };
    const notes = { ...given, input: this.#input, result, error };
    const begun = { type: step.type, startedAt: new Date(now) };
    const grants = this.#grants;
    if (outcome.status === 'running' || outcome.status === 'waiting') {
      await noteStep(scope, run, begun, notes);
      return moveRun(scope, run.id, { grants, wakeAt: outcome.status === 'waiting' ? outcome.dueAt : null });
    }

    await noteStep(scope, run, begun, { ...notes, isSending: false, awaitedEvents: null, finishedAt: new Date(now) });
    const next = goTo === 'end' ? undefined : (goTo ?? stepAfter(version.definition, step));
    const place = next && { stepName: next.name, stepNumber: run.stepNumber + 1, latestSteps: this.#latestSteps(goTo) };
    await moveRun(scope, run.id, { ...place, grants, loops });
    if (goTo === 'end' && error) await endRun(scope, run.id, 'failed', error);
    else if (!next) await endRun(scope, run.id, 'completed');
  }

  /** Entering a step's block clears the results in it, so that no round of a loop reads those of the round before. */
  #latestSteps(entered: unknown): Record<string, number> {
    const { run, version, step } = this.at;
    const inner = entered ? placesIn(version.definition).filter(({ within }) => within.includes(step)) : [];
    const kept = Object.entries(run.latestSteps).filter(([name]) => !inner.some((place) => place.step.name === name));
    return { ...Object.fromEntries(kept), [step.name]: run.stepNumber };
  }
}
