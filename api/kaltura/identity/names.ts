// Kaltura's ids of users and groups are names that the caller chose: for us an externalId or address, and a group's name.
import type { OutputOf } from '../../http/operation-runner.js';
import { listGroups, type getGroup } from '../../identity/groups.js';
import { listUsers, type getUser } from '../../identity/users.js';
import type { Context } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';

export type User = OutputOf<typeof getUser>;
export type Group = OutputOf<typeof getGroup>;

/** As many as one filter of ours takes. */
const NAMES_PER_CALL = 100;

export const nameOfUser = ({ externalId, email }: Pick<User, 'externalId' | 'email'>) => externalId ?? email;

async function knownAs<Op extends typeof listUsers | typeof listGroups>(
  { list }: Context,
  operation: Op,
  names: string[],
) {
  const wanted = [...new Set(names)];
  const pages = [];
  while (wanted.length > 0) {
    const query = { knownAs: wanted.splice(0, NAMES_PER_CALL) };
    pages.push(await list(operation, { query }, { offset: 0, limit: NAMES_PER_CALL }));
  }
  return pages.flatMap(({ items }) => items);
}

export async function userNamed(context: Context, name: string): Promise<User> {
  const [user] = await knownAs(context, listUsers, [name]);
  return user ?? refuse('INVALID_USER_ID', name, 'There is no such user.');
}

export async function groupNamed(context: Context, name: string): Promise<Group> {
  const [group] = await knownAs(context, listGroups, [name]);
  return group ?? refuse('INVALID_GROUP_ID', name, 'There is no such group.');
}

/** For a filter, in which a group that does not exist matches nothing. */
export async function idsOfGroups(context: Context, names: string[] | undefined) {
  return names && (await knownAs(context, listGroups, names)).map(({ id }) => id);
}

/** By our ids. Whoever has been deleted is left out. */
export async function namesOfUsers(context: Context, ids: string[]) {
  return new Map((await knownAs(context, listUsers, ids)).map((user) => [user.id, nameOfUser(user)]));
}

export async function namesOfGroups(context: Context, ids: string[]) {
  return new Map((await knownAs(context, listGroups, ids)).map(({ id, name }) => [id, name]));
}
