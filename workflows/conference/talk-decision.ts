import { continueAsNew, proxyActivities } from '@temporalio/workflow';
import type { ConferenceActivities } from '../../activities/conference/index.js';
import { timeOf } from '../../domain/engine/wording.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { ACTIVITY_PROFILES } from '../engine/activity-profiles.js';
import { showStanding } from '../engine/standing.js';
import { Steering } from '../engine/steering.js';
import { talkDecisionContract, type DecisionCommand, type DecisionProgress } from './talk-decision.contract.js';

const { readDecision, steerDecision, tellSpeakers, remindSpeakers, lapseOffer, offerPlaceToNext } =
  proxyActivities<ConferenceActivities>(ACTIVITY_PROFILES.database);

/**
 * Tells the speakers of a released decision. An offer then waits for their answer, with reminders, and lapses at its
 * deadline. A place that comes free goes to the waiting list.
 */
export function talkDecision(talk: EntityRef): Promise<DecisionProgress['state']> {
  const steering = new Steering<DecisionCommand>(
    talkDecisionContract,
    (command) => steerDecision(talk, command),
    'lapse',
  );

  return steering.run(async () => {
    for (;;) {
      const { state, owedNotice, owesPlace, deadline, remindAt } = await steering.look(() => readDecision(talk));

      if (owedNotice) {
        showStanding('telling', `Writing to the speakers: ${owedNotice}.`);
        await steering.untilCommand(() => tellSpeakers(talk, Date.now()));
      } else if (owesPlace) {
        showStanding('passingOn', 'Offering its place to the next talk on the waiting list.');
        await offerPlaceToNext(talk, Date.now());
      } else if (deadline !== null) {
        await awaitAnswer(deadline, remindAt);
      } else {
        showStanding(state, `Nothing is left to do. The talk is ${state}.`);
        return state;
      }

      if (steering.shouldContinueAsNew) await continueAsNew<typeof talkDecision>(talk);
    }
  });

  async function awaitAnswer(deadline: number, remindAt: number | null): Promise<void> {
    const reminder = remindAt === null ? '' : ` The next reminder is at ${timeOf(remindAt)}.`;
    showStanding('pending', `Waiting for an answer until ${timeOf(deadline)}.${reminder}`);
    if (await steering.nextCommand(remindAt ?? deadline)) return;
    if (remindAt !== null && Date.now() < deadline) await steering.untilCommand(() => remindSpeakers(talk, Date.now()));
    else await lapseOffer(talk, Date.now());
  }
}
