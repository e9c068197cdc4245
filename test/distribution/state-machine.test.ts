// Random commands, edits and faults, at any moment of any step. STORIES=5000 tries more, and others each time.
import FakeTimers from '@sinonjs/fake-timers';
import { MockActivityEnvironment } from '@temporalio/testing';
import fc from 'fast-check';
import { distributionReaction } from '../../activities/distribution/reaction.js';
import { eventsActivities } from '../../activities/events/index.js';
import { traitsOf } from '../../adapters/connectors/index.js';
import { secretBox } from '../../adapters/secret-box.js';
import { inTransaction } from '../../db/database.js';
import * as stored from '../../db/distribution/distributions.js';
import { createProfile, updateProfile } from '../../db/distribution/profiles.js';
import { lockEntry, updateEntry } from '../../db/media/entries.js';
import { deleteEntry } from '../../db/media/entry-deletion.js';
import { changeModeration } from '../../db/moderation/decisions.js';
import { COMMANDS, commandsAllowedIn } from '../../domain/distribution/commands.js';
import { Problem } from '../../domain/engine/problem.js';
import { parseConfig } from '../../runtime/config.js';
import { createLogger } from '../../runtime/logger.js';
import { openServices } from '../../runtime/services.js';
import { genericProfile } from '../support/distributing.js';
import { startHttpPartner } from '../support/http-partner.js';
import { usePlatform } from '../support/platform.js';
import { SimulatedRun } from '../support/simulated-run.js';
import { storeEntry } from '../support/stored-entries.js';

const STORIES = Number(process.env.STORIES ?? 60);
const DAY_MS = 24 * 3_600_000;
const MOST_STEPS_WITHOUT_A_WAIT = 10;
const KINDS_OF_PARTNER = ['idempotent', 'canBeAsked', 'neither'];

const oneOf = fc.constantFrom;
const move = (weight, name, value: fc.Arbitrary<unknown> = fc.constant(null)) => ({
  weight,
  arbitrary: fc.record({ after: oneOf(0, 1, 2, 3, 4, 5, 6, 7, 12), name: fc.constant(name), value }),
});
const day = oneOf(null, -1, 1, 2);
const fault = oneOf(
  { drop: true, taken: true },
  { status: 504, taken: true },
  { status: 500, taken: true },
  { drop: true },
  { status: 502 },
  { status: 503 },
  { status: 429, headers: { 'retry-after': '60' } },
  { status: 422 },
);
const stories = fc.record({
  kind: oneOf(...KINDS_OF_PARTNER),
  mode: oneOf('automatic', 'manual'),
  /** What becomes of the partner's first requests. */
  faults: fc.array(fc.option(fault, { freq: 3 }), { maxLength: 8 }),
  /** Each comes so many moments after the one before, or as soon as nothing else happens. */
  moves: fc.array(
    fc.oneof(
      move(2, 'command', oneOf(...COMMANDS)),
      move(10, 'allowedCommands', fc.array(fc.nat(11), { minLength: 1, maxLength: 2 })),
      move(4, 'rename', oneOf('A', 'B', 'C')),
      move(4, 'moderate', oneOf('rejected', 'approved', 'approved', 'pendingModeration')),
      move(2, 'moveWindow', fc.record({ sunrise: day, sunset: day }, { requiredKeys: [] })),
      move(1, 'scheduleEntry', fc.record({ startsAt: day, endsAt: day }, { requiredKeys: [] })),
      move(2, 'passADay'),
      move(2, 'switchProfile', oneOf('disabled', 'enabled', 'enabled')),
      move(2, 'passOnEvents'),
      move(5, 'suffer', oneOf('databaseFails', 'workerDies', 'workerFreezes')),
      move(2, 'thaw'),
      move(1, 'loseObject'),
      move(1, 'end', oneOf('deleteEntry', 'forget', 'forgetAndRemove')),
    ),
    { maxLength: 16, size: 'max' },
  ),
});

const LOST_ANSWER = { drop: true, taken: true };
const storyOf = (kind, faults, ...moves): any => ({
  kind,
  mode: 'automatic',
  faults,
  moves: moves.map(([after, name, value]) => ({ after, name, value })),
});
/** Timings that chance seldom finds, each tried at every moment near it. */
const HARD_STORIES = [1, 2, 3, 4].flatMap((after) => [
  storyOf('idempotent', [LOST_ANSWER, { status: 422 }], [after, 'suffer', 'workerFreezes']),
  storyOf('canBeAsked', [LOST_ANSWER], [after, 'command', 'cancel'], [0, 'command', 'submit']),
  storyOf('neither', [], [after + 1, 'suffer', 'workerDies']),
  storyOf('neither', [], [after + 2, 'suffer', 'workerFreezes'], [12, 'thaw']),
]);

const platform = usePlatform({ worker: false });
const partners = {};
let services, dependencies;

let clock;
beforeAll(async () => {
  const { SECRET_KEY, PUBLIC_URL } = platform.environment;
  services = openServices(parseConfig(platform.environment), createLogger('test', 'silent'));
  dependencies = { ...services, secrets: secretBox(SECRET_KEY), publicUrl: PUBLIC_URL, outbox: { nudge() {} } };
  for (const kind of KINDS_OF_PARTNER) partners[kind] = await startHttpPartner({ idempotent: kind === 'idempotent' });
});
afterAll(async () => {
  clock?.uninstall();
  await Promise.all([services, ...Object.values(partners)].map((it) => it.close()));
});

test(
  'the partner never holds two copies, and ends up matching the entry',
  async () => {
    const settings = {};
    for (const kind of KINDS_OF_PARTNER) {
      const actions = partners[kind].actions(kind === 'canBeAsked' ? { lookupPath: partners[kind].lookupPath } : {});
      settings[kind] = (await genericProfile(platform.api, actions)).settings;
    }
    clock = FakeTimers.install({ now: Date.now(), toFake: ['Date'] });

    const property = fc.asyncProperty(stories, async (story) => {
      const world = await worldOf(story, settings[story.kind]);
      await world.runUntilItRests();
      await world.putRight();
      world.expectPartnerToMatchEntry();
    });
    await fc.assert(property, {
      numRuns: STORIES + HARD_STORIES.length,
      examples: HARD_STORIES.map((it) => [it]),
      endOnFailure: true,
      ...(!process.env.STORIES && { seed: 1 }),
    });
  },
  120_000 + STORIES * 1000,
);

async function worldOf({ kind, mode, faults, moves: planned }, settings) {
  const partner = partners[kind];
  const scope: any = { db: platform.db, accountId: platform.api.accountId, actor: { type: 'system' } };
  const modes = { submitEnabled: mode, updateEnabled: mode, deleteEnabled: mode };
  const given = { name: 'Partner', providerType: 'generic', status: 'enabled', maxAttempts: 3, settings, ...modes };
  const profile = await createProfile(scope, given as any);
  const entry = await storeEntry(platform, platform.api, { name: 'A', assets: [] });
  const { id }: any = await stored.insertDistribution(scope, entry.id, profile);
  const refTo = (entity) => ({ accountId: scope.accountId, id: String(entity) });
  const run = new SimulatedRun(dependencies, refTo(id), moment);
  const moves = [{ after: 0, name: 'command', value: 'submit' }, ...planned].map((it) => ({ ...it }));
  let stepsInARow = 0;

  /** What people have asked for, kept apart from the state machine. `isWanted` is null once nobody cares. */
  const model: any = { name: 'A', isWanted: false, moderation: 'approved', isDeleted: false };
  const copies = () => [...partner.objects.values()];
  const read = async (): Promise<any> => (await stored.findSituation(scope, id))?.row;
  const onRow = (change) =>
    inTransaction(scope, async (tx) => {
      const situation = await stored.getSituation(tx, id, { lock: true });
      await change(tx, situation, stored.circumstancesOf(situation, traitsOf));
      return situation.row;
    });
  const onEntry = (change, ...rest) =>
    inTransaction(scope, async (tx) => change(tx, await lockEntry(tx, entry.id), ...rest));
  const timesOf = (days) =>
    Object.fromEntries(Object.entries<any>(days).map(([name, n]) => [name, n && new Date(Date.now() + n * DAY_MS)]));

  const MOVES = {
    async command(name, options?) {
      const before = await onRow((tx, situation, now) => stored.commandDistribution(tx, situation, now, name, options));
      const endsFirstSubmit = name === 'cancel' && before.status !== 'deleting' && !before.submittedAt;
      if (name === 'submit' || name === 'update') model.isWanted = true;
      if (name === 'delete' || endsFirstSubmit) model.isWanted = false;
    },
    async allowedCommands(picks) {
      for (const pick of picks) {
        const allowed = commandsAllowedIn((await read()).status);
        if (allowed.length > 0) await MOVES.command(allowed[pick % allowed.length]);
      }
    },
    async rename(name) {
      await onEntry(updateEntry, { name });
      model.name = name;
    },
    async moderate(verdict) {
      await onEntry(changeModeration, verdict);
      model.moderation = verdict;
    },
    async moveWindow(days) {
      await onRow((tx, { row }) => stored.updateDistribution(tx, row, timesOf(days)));
      Object.assign(model, timesOf(days));
    },
    async scheduleEntry(days) {
      await onEntry(updateEntry, timesOf(days));
      Object.assign(model, timesOf(days));
    },
    /** The partner loses the object by itself, which the next edit brings to light. */
    async loseObject() {
      await onEntry(updateEntry, { description: `Edited with ${moves.length} moves to go.` });
      partner.objects.clear();
    },
    async end(how) {
      if (how === 'deleteEntry') return void (model.isDeleted = await onEntry(deleteEntry).then(() => true));
      await onRow((tx, situation, now) => stored.forgetDistribution(tx, situation, now, how === 'forgetAndRemove'));
      model.isWanted = how === 'forgetAndRemove' ? false : null;
    },
    passADay: () => clock.setSystemTime(Date.now() + DAY_MS),
    switchProfile: (status) => inTransaction(scope, (tx) => updateProfile(tx, profile.id, { status })),
    passOnEvents() {
      const reactions = { distribution: distributionReaction, moderation: async () => {} };
      return new MockActivityEnvironment().run(() =>
        eventsActivities(dependencies, reactions).passOnEvents(refTo(entry.id)),
      );
    },
    suffer: (mishap) => run.suffer(mishap),
    thaw: () => run.thaw(),
  };

  let isMoving = false;
  async function makeNextMove() {
    const { name, value } = moves.shift();
    [isMoving, stepsInARow] = [true, 0];
    try {
      await MOVES[name](value);
    } catch (error) {
      // A refusal is an answer too. It must only change nothing.
      if (!(error instanceof Problem)) throw error;
    } finally {
      isMoving = false;
    }
  }

  let mostCopies = 0;
  async function moment() {
    mostCopies = Math.max(mostCopies, copies().length);
    while (!isMoving && moves[0] && moves[0].after-- <= 0) await makeNextMove();
  }

  partner.reset();
  for (const it of faults) partner.failNext(it ?? {});
  partner.beforeEachRequest = moment;

  const isSignaled = async () =>
    (await platform.sql`delete from outbox returning workflow_id`).some(
      (it) => it.workflow_id === `distribution/${id}`,
    );

  /** The run looks again only if it is signaled or its timer fires, so a missing signal shows. */
  async function runUntilItRests() {
    for (;;) {
      const { step, until } = run.plan;
      if (await isSignaled()) await run.look();
      else if (step) await run.takeStep();
      else if (until <= Date.now()) await run.look();
      else if (until < Date.now() + DAY_MS / 24 && (moves[0]?.after ?? 1) > 0) {
        clock.setSystemTime(until);
        stepsInARow = 0;
        await moment();
      } else if (moves[0]?.after <= 0) await makeNextMove();
      else if (await MOVES.passOnEvents()) continue;
      else {
        expectTruthful(await read());
        if (moves.length === 0) return;
        await makeNextMove();
      }
      expect(++stepsInARow).toBeLessThanOrEqual(MOST_STEPS_WITHOUT_A_WAIT);
    }
  }

  function isBarred() {
    const hasPassed = (time) => time && time <= Date.now();
    const isAhead = (time) => time && time > Date.now();
    const isOutside = [model.sunset, model.endsAt].some(hasPassed) || [model.sunrise, model.startsAt].some(isAhead);
    return isOutside || model.moderation === 'rejected' || model.isDeleted;
  }

  /** At rest, the record says how things are. */
  function expectTruthful({ status, dirtyStatus, remoteId }) {
    expect(Math.max(mostCopies, copies().length)).toBeLessThanOrEqual(1);
    if (['pending', 'queued', 'removed'].includes(status))
      expect({ status, copies: copies() }).toEqual({ status, copies: [] });
    if (status === 'ready' && isBarred()) expect(dirtyStatus).toBe('deleteRequired');
    if (status === 'ready' && dirtyStatus === 'none') expectCopy({ id: remoteId });
  }

  function expectCopy(fields = {}) {
    expect(copies()).toMatchObject([{ ...fields, body: expect.stringContaining(`<title>${model.name}</title>`) }]);
    const [sunset] = [model.sunset, model.endsAt].filter(Boolean).toSorted((a, b) => a - b);
    expect(/<sunset>(\d+)/.exec(copies()[0].body)?.[1]).toBe(sunset && String(Math.floor(sunset / 1000)));
  }

  /** The faults end, and a person does what the record asks for, and nothing else. */
  async function putRight() {
    partner.forgetRequests();
    await run.thaw();
    await MOVES.switchProfile('enabled');
    if (model.moderation === 'pendingModeration' && !model.isDeleted) await MOVES.moderate('approved');
    for (let round = 0; round < 5; round++) {
      stepsInARow = 0;
      await runUntilItRests();
      const { status, dirtyStatus, error } = await read();
      const asked = { updateRequired: 'update', deleteRequired: 'delete', enableRequired: 'submit' }[dirtyStatus];
      const found = copies()[0] ? { remoteId: copies()[0].id } : { nothingArrived: true };
      if (error?.code === 'outcomeUnknown') expect(kind).toBe('neither');
      if (status === 'errorUpdating' && asked === 'delete') await MOVES.command(asked);
      else if (error?.code === 'remoteObjectMissing') await sendAnew(status);
      else if (status.startsWith('error')) await MOVES.command('retry', error?.code === 'outcomeUnknown' ? found : {});
      else if (asked && mode === 'manual' && ['ready', 'removed'].includes(status)) await MOVES.command(asked);
      else return expect(['pending', 'queued', 'ready', 'removed', 'deleted']).toContain(status);
    }
    throw new Error('The distribution does not settle.');
  }

  async function sendAnew(status) {
    await MOVES.command(status === 'errorSubmitting' ? 'cancel' : 'delete');
    await runUntilItRests();
    await MOVES.command('submit');
  }

  function expectPartnerToMatchEntry() {
    if (model.isWanted && !isBarred()) expectCopy();
    else if (model.isWanted !== null) expect(copies()).toEqual([]);
  }

  return { runUntilItRests, putRight, expectPartnerToMatchEntry };
}
