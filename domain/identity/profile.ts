export const PROFILE_FIELDS = [
  'externalId',
  'firstName',
  'lastName',
  'fullName',
  'prefix',
  'pronouns',
  'userType',
  'screenName',
  'dateOfBirth',
  'gender',
  'thumbnailUrl',
  'description',
  'title',
  'country',
  'company',
  'department',
  'state',
  'city',
  'zip',
] as const;

export type ProfileField = (typeof PROFILE_FIELDS)[number];
export type Attributes = Record<string, string | number | boolean>;
export type Profile = Record<ProfileField, string | null> & { attributes: Attributes };

/** `null` clears a field or removes an attribute. What is left out stays as it is. */
export type ProfileChanges = Partial<Record<ProfileField, string | null>> & {
  attributes?: Record<string, Attributes[string] | null>;
};

export const USER_STATUSES = ['active', 'blocked'] as const;
export const GROUP_STATUSES = ['active', 'inactive'] as const;

export const PROFILE_LIMITS = { valueLength: 10_000, attributes: 200, attributeNameLength: 200 } as const;

/** Applies changes to a stored profile, or to none, and keeps the full name and its parts in step. */
export function changeProfile(stored: Profile | undefined, changes: ProfileChanges): Profile {
  const profile = { attributes: changeAttributes(stored?.attributes, changes.attributes) } as Profile;
  for (const field of PROFILE_FIELDS) {
    const changed = changes[field];
    profile[field] = changed === undefined ? (stored?.[field] ?? null) : changed || null;
  }

  const partsGiven = changes.firstName !== undefined || changes.lastName !== undefined;
  const partsChanged = profile.firstName !== stored?.firstName || profile.lastName !== stored.lastName;
  if (changes.fullName === undefined && partsChanged) {
    profile.fullName = [profile.firstName, profile.lastName].filter(Boolean).join(' ') || null;
  } else if (changes.fullName && !partsGiven && changes.fullName !== stored?.fullName) {
    Object.assign(profile, splitName(changes.fullName));
  }
  return profile;
}

function changeAttributes(stored: Attributes = {}, changes: ProfileChanges['attributes'] = {}): Attributes {
  return Object.fromEntries(
    Object.entries({ ...stored, ...changes }).filter(
      (entry): entry is [string, Attributes[string]] => entry[1] !== null,
    ),
  );
}

const HONORIFIC = /^((mr|mrs|ms|mx|dr|prof)\.?\s+)+(?=\S)/i;
const SUFFIX = /,\s*(jr|sr|ii|iii|ph\.?d|m\.?d|esq)\.?$/i;

/** A best guess, for lists that have one name column: `Ana van Dijk` and `van Dijk, Ana` give the same parts. */
function splitName(fullName: string): Pick<Profile, 'firstName' | 'lastName'> {
  const name = fullName.replace(HONORIFIC, '').replace(SUFFIX, '');
  const comma = name.indexOf(',');
  if (comma > 0) return { firstName: name.slice(comma + 1).trim() || null, lastName: name.slice(0, comma).trim() };
  const [firstName, ...rest] = name.split(/\s+/);
  return { firstName: firstName || null, lastName: rest.join(' ') || null };
}
