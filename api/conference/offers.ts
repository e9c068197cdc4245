// The link in an offer's mail, which needs no sign-in.
import { z } from 'zod';
import { readResponseToken } from '../../adapters/mail/response-token.js';
import { getConference } from '../../db/conference/conferences.js';
import { answerOffer } from '../../db/conference/decisions.js';
import { speakersOf } from '../../db/conference/speakers.js';
import { findTalk, lockTalk } from '../../db/conference/talks.js';
import { findUser } from '../../db/identity/users.js';
import { Problem } from '../../domain/engine/problem.js';
import { EXAMPLE_ID, EXAMPLE_TIME, requestBody, resource, text, time } from '../http/fields.js';
import { operation, type Call } from '../http/operation.js';
import { conferenceSummary, EXAMPLE_CONFERENCE } from './conference-resource.js';
import { EXAMPLE_TALK, talkState } from './fields.js';

const token = text(200).describe("From the link in the offer's mail, whose `account` goes in X-Account.");

const offer = resource(
  'TalkOffer',
  {
    talkId: z.uuid(),
    title: z.string(),
    state: talkState,
    acceptanceDeadline: time.nullable(),
    conference: conferenceSummary,
  },
  {
    talkId: EXAMPLE_ID,
    title: EXAMPLE_TALK.title,
    state: 'pending',
    acceptanceDeadline: EXAMPLE_TIME,
    conference: { id: EXAMPLE_ID, ...EXAMPLE_CONFERENCE },
  },
);

async function readOffer({ scope, dependencies }: Call, given: string) {
  const proof = readResponseToken(dependencies.secrets, given);
  const [user, talk] = proof ? [await findUser(scope, proof.userId), await findTalk(scope, proof.talkId)] : [];
  const isTheirs =
    talk && user?.status === 'active' && (await speakersOf(scope, talk.id)).some(({ userId }) => userId === user.id);
  if (!isTheirs || !proof?.wasSentTo(user.email))
    throw new Problem(
      'gone',
      'invalidLink',
      'This link does not work. Use the one in your latest mail, or sign in to answer.',
    );
  return { ...talk, talkId: talk.id, userId: user.id, conference: await getConference(scope, talk.conferenceId) };
}

export const getOfferByLink = operation({
  method: 'GET',
  path: '/talk-offers',
  permission: 'public',
  inCallersAccount: true,
  summary: 'See the offer that a link is for',
  query: z.strictObject({ token }),
  output: offer,
  refusals: [410],
  handle: (call) => readOffer(call, call.query.token),
});

export const respondByLink = operation({
  method: 'POST',
  path: '/talk-offers/respond',
  permission: 'public',
  inCallersAccount: true,
  summary: 'Confirm or decline an offer by its link',
  body: requestBody({ token, accept: z.boolean() }, { token: '…', accept: true }),
  output: offer,
  refusals: [409, 410],
  async handle(call) {
    const { talkId, userId } = await readOffer(call, call.body.token);
    const asSpeaker = { ...call.scope, actor: { ...call.scope.actor, type: 'user' as const, id: userId } };
    await answerOffer(asSpeaker, await lockTalk(asSpeaker, talkId), call.body.accept);
    return readOffer(call, call.body.token);
  },
});
