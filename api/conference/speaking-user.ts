import type { Scope } from '../../db/database.js';
import { createUser, findUser } from '../../db/identity/users.js';
import { invalidField } from '../../domain/engine/problem.js';
import { normaliseAddress } from '../../domain/identity/email-address.js';

/** The id of the user whom an organizer names as a speaker. An invited speaker may never have signed in. */
export async function speakingUser(scope: Scope, field: string, reference: string, fullName?: string): Promise<string> {
  const email = normaliseAddress(reference);
  const user = (await findUser(scope, reference)) ?? (email ? await createUser(scope, { email, fullName }) : undefined);
  if (user) return user.id;
  throw invalidField(field, 'unknownUser', 'No user has this id. Give an email address to add somebody new.');
}
