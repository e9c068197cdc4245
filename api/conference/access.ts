// Who may do what in a conference. A role can be granted for the account, or for one conference.
import { getConference } from '../../db/conference/conferences.js';
import { getDetailedTalk, type DetailedTalk } from '../../db/conference/talk-search.js';
import { lockTalk } from '../../db/conference/talks.js';
import { reaches, sightOf, type Reach, type Sight, type Viewer } from '../../domain/conference/viewer.js';
import { notFound, Problem } from '../../domain/engine/problem.js';
import type { Permission } from '../../domain/identity/permissions.js';
import { may } from '../http/caller.js';
import { delegationOf } from '../http/delegation.js';
import type { Call } from '../http/operation.js';

/** Each of these is the part of an operation that says who gets in. */
export const FOR_ALL = {
  permission: 'public',
  inCallersAccount: true,
  oauthScopes: ['conferences:write', 'talks:review', 'talks:own'],
} as const;
export const FOR_ORGANIZERS = { permission: 'conferences:write', anyGrantOn: 'conference' } as const;
export const FOR_REVIEWERS = {
  permission: 'talks:review',
  orPermissions: ['conferences:write'],
  anyGrantOn: 'conference',
} as const;
export const FOR_SPEAKERS = {
  permission: 'authenticated',
  takesUnverified: true,
  oauthScopes: ['talks:own', 'conferences:write'],
} as const;
export const FOR_SPEAKERS_AND_REVIEWERS = { ...FOR_SPEAKERS, oauthScopes: FOR_ALL.oauthScopes } as const;

type Asker = Pick<Call, 'caller' | 'scope'>;

export function viewerOf({ caller: anybody, scope }: Asker): Viewer {
  // On a public route, X-Account can name another account than the caller's.
  const caller = anybody?.accountId === scope.accountId ? anybody : undefined;
  const reachOf = (permission: Permission): Reach =>
    may(caller, permission)
      ? 'all'
      : (caller?.grants ?? []).flatMap(({ target }) =>
          target?.type === 'conference' && may(caller, permission, target) ? target.id : [],
        );
  return {
    id: caller?.id ?? '',
    isPerson: caller?.type === 'user',
    reviews: reachOf('talks:review'),
    organizes: reachOf('conferences:write'),
  };
}

export const forbidden = (message: string, code = 'forbidden') => new Problem('forbidden', code, message);

export function requireOrganizer(call: Asker, conferenceId: string): void {
  if (!reaches(viewerOf(call).organizes, conferenceId))
    throw forbidden('This needs the permission conferences:write for this conference.');
}

/** The active one, unless `id` names another. */
export async function lockOwnConference(call: Asker, id: string | undefined) {
  requireOrganizer(call, (await getConference(call.scope, id)).id);
  return getConference(call.scope, id, { lock: true });
}

export interface SeenTalk {
  talk: DetailedTalk;
  sight: Sight;
}

/** A talk that the caller may not see is not there. */
export async function seeTalk(call: Asker, id: string): Promise<SeenTalk> {
  const talk = await getDetailedTalk(call.scope, id);
  const sight = sightOf(viewerOf(call), talk);
  return sight.seesTalk ? { talk, sight } : notFound('talk');
}

/** An app acts as a speaker only with the scope for that. */
export const actsAsThemselves = ({ caller }: Asker) => delegationOf(caller)?.scopes.includes('talks:own') ?? true;

export function requireSpeakerOrOrganizer(call: Asker, { isSpeaker, organizes }: Sight): void {
  if (!organizes && !(isSpeaker && actsAsThemselves(call)))
    throw forbidden("Only the talk's speakers and the conference's organizers may do this.");
}

export async function lockSeenTalk(call: Asker, id: string) {
  const { conference } = await lockTalk(call.scope, id);
  return { conference, ...(await seeTalk(call, id)) };
}

export async function lockOwnTalk(call: Asker, id: string) {
  const locked = await lockSeenTalk(call, id);
  requireSpeakerOrOrganizer(call, locked.sight);
  return locked;
}

export async function lockOrganizedTalk(call: Asker, id: string) {
  const locked = await lockSeenTalk(call, id);
  requireOrganizer(call, locked.conference.id);
  return locked;
}
