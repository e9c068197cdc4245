import { PROFILE_FIELDS, type ProfileField } from './profile.js';

export type NamedField = ProfileField | 'email' | 'optedOut';

const OTHER_NAMES: Partial<Record<NamedField, string[]>> = {
  email: [
    'emailaddress',
    'emailaddr',
    'emails',
    'emailid',
    'mail',
    'mailaddress',
    'emailadresse',
    'courriel',
    'correo',
  ],
  firstName: ['first', 'fname', 'givenname', 'forename', 'vorname', 'prénom', 'prenom'],
  lastName: ['last', 'lname', 'surname', 'familyname', 'nachname'],
  fullName: ['name', 'displayname', 'contactname'],
  screenName: ['nickname'],
  dateOfBirth: ['dob', 'birthdate', 'birthday'],
  description: ['bio'],
  title: ['jobtitle'],
  company: ['companyname', 'organization', 'organisation'],
  state: ['province'],
  zip: ['zipcode', 'postcode', 'postalcode'],
  optedOut: ['optout', 'unsubscribed'],
};

const FIELD_BY_NAME = new Map(
  [...PROFILE_FIELDS, 'email' as const, 'optedOut' as const].flatMap((field) =>
    [field.toLowerCase(), ...(OTHER_NAMES[field] ?? [])].map((name): [string, NamedField] => [name, field]),
  ),
);

/** The field that a column header or a token means, however it is spelt: `E-Mail Address`, `first_name`, `FNAME`. */
export function fieldNamed(name: string): NamedField | undefined {
  return FIELD_BY_NAME.get(attributeName(name).toLowerCase());
}

/** `Ticket type`, `TICKET_TYPE` and `ticketType` are all the attribute `ticketType`. */
export function attributeName(header: string): string {
  const words = header
    .normalize()
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}\p{Sc}%]+/gu);
  return (words ?? [])
    .map((word, index) => (index === 0 ? word : word.replace(/^./u, (c) => c.toUpperCase())))
    .join('');
}
