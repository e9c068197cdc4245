import { findConference } from '../../db/conference/conferences.js';
import { changeTalkState, passPlaceOn } from '../../db/conference/decisions.js';
import { findTalk, setOnTalk, type LockedTalk } from '../../db/conference/talks.js';
import { deadlineOfOffer, nextReminderAt } from '../../domain/conference/offer.js';
import type { EntityRef } from '../../domain/engine/workflow-command.js';
import { laterOf } from '../../domain/engine/zoned-time.js';
import type { DecisionCommand, DecisionProgress } from '../../workflows/conference/talk-decision.contract.js';
import { scopeOf, type ActivityDependencies } from '../engine/dependencies.js';
import { sendNotice } from './notices.js';
import { talkSteps } from './talk-step.js';

const STATE_AFTER = { confirm: 'accepted', decline: 'declined', lapse: 'lapsed' } as const;

function progressOf({ talk, conference }: LockedTalk): DecisionProgress {
  const { state, owedNotice, owesPlace, acceptanceDeadline, lastToldAt } = talk;
  const deadline = state === 'pending' ? (acceptanceDeadline?.getTime() ?? null) : null;
  const remindAt = deadline && nextReminderAt(deadline, conference.reminderDays, lastToldAt?.getTime() ?? 0);
  return { state, owedNotice, owesPlace, deadline, remindAt };
}

/** Each step checks under the lock that it is still due, so a repeat of it does nothing. */
export function decisionActivities(dependencies: ActivityDependencies) {
  const [step, operatorsStep] = [talkSteps(dependencies), talkSteps(dependencies, 'operator')];
  return {
    async readDecision(ref: EntityRef): Promise<DecisionProgress> {
      const scope = scopeOf(dependencies.db, ref);
      const talk = await findTalk(scope, ref.id);
      const conference = talk && (await findConference(scope, talk.conferenceId));
      if (conference) return progressOf({ talk, conference });
      return { state: 'deleted', owedNotice: null, owesPlace: false, deadline: null, remindAt: null };
    },

    async steerDecision(talk: EntityRef, command: DecisionCommand): Promise<void> {
      await operatorsStep(talk, async (scope, locked) => {
        if (command === 'check' || locked.talk.state !== 'pending') return;
        if (command !== 'remind') await changeTalkState(scope, locked, STATE_AFTER[command]);
        else if (!locked.talk.owedNotice) await sendNotice(dependencies, scope, locked, 'reminder', new Date());
      });
    },

    /** The time to answer starts here, so an outage takes none of it. */
    async tellSpeakers(ref: EntityRef, workflowNow: number): Promise<void> {
      await step(ref, async (scope, { talk: { owedNotice, acceptanceDeadline }, conference }) => {
        if (!owedNotice) return;
        const now = laterOf(workflowNow);
        const offered = owedNotice === 'offer' && {
          acceptanceDeadline: acceptanceDeadline ?? deadlineOfOffer(conference, now),
        };
        const talk = await setOnTalk(scope, ref.id, { owedNotice: null, ...offered });
        await sendNotice(dependencies, scope, { talk, conference }, owedNotice, now);
      });
    },

    async remindSpeakers(talk: EntityRef, workflowNow: number): Promise<void> {
      await step(talk, async (scope, locked) => {
        const [{ remindAt }, now] = [progressOf(locked), laterOf(workflowNow)];
        if (remindAt !== null && remindAt <= now.getTime())
          await sendNotice(dependencies, scope, locked, 'reminder', now);
      });
    },

    async lapseOffer(talk: EntityRef, workflowNow: number): Promise<void> {
      await step(talk, async (scope, locked) => {
        const { deadline } = progressOf(locked);
        if (deadline !== null && deadline <= laterOf(workflowNow).getTime())
          await changeTalkState(scope, locked, 'lapsed');
      });
    },

    /** Says whether a talk was waiting. */
    async offerPlaceToNext(talk: EntityRef, workflowNow: number): Promise<boolean> {
      return (await step(talk, (scope, locked) => passPlaceOn(scope, locked, laterOf(workflowNow)))) ?? false;
    },
  };
}
