import { aboutSessionUser } from '../../identity/session-user.js';
import * as ours from '../../identity/users.js';
import { sendBanNotice } from '../../moderation/decisions.js';
import { action, type Service } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { checked, fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { optional, parameters } from '../protocol/parameters.js';
import { listAction } from '../protocol/usual-actions.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { commaList, enumOf, integer, only, text, unixTime, type Codec, type Given } from '../protocol/values.js';
import { nameOfUser, userNamed, type User } from './names.js';
import { DELETED, statusWith } from './user-status.js';

const PERSON = 0;
const status = statusWith('blocked');

const genders = enumOf({ '': 0, male: 1, female: 2 });
/** Ours is free text. Any other is left out, so that sending the user back does not clear it. */
const gender: Codec<string> = {
  read: genders.read,
  write: (word) => (/^(fe)?male$/i.test(word) ? genders.write(word.toLowerCase() as 'male' | 'female') : undefined),
};

/** A Unix time, which is negative before 1970. */
const birthday: Codec<string> = {
  read(given, name) {
    const day = new Date(integer.read(given, name) * 1000);
    if (Number.isNaN(day.getTime())) refuse('INVALID_FIELD_VALUE', name, 'Give a Unix time, in seconds.');
    return day.toISOString().slice(0, 10);
  },
  write: (day) => unixTime.write(day),
};

const { both, shown, derived } = fieldsOf<User>();
const attribute = (name: string) => ({
  ...taken(`attributes.${name}`, text),
  ...derived(({ attributes }) => attributes[name]?.toString()),
});

const table = objectOf('KalturaUser', {
  id: { ...taken('externalId', text), ...derived(nameOfUser) },
  ...OWNER_AND_TIMES,
  type: { ...checked(only(PERSON)), ...derived(() => PERSON) },
  isAdmin: checked(only(false, 0)),
  status: both('status', status),
  email: both('email', text),
  screenName: both('screenName', text),
  fullName: both('fullName', text),
  firstName: both('firstName', text),
  lastName: both('lastName', text),
  dateOfBirth: both('dateOfBirth', birthday),
  gender: both('gender', gender),
  thumbnailUrl: both('thumbnailUrl', text),
  description: both('description', text),
  title: both('title', text),
  company: both('company', text),
  country: both('country', text),
  state: both('state', text),
  city: both('city', text),
  zip: both('zip', text),
  tags: attribute('tags'),
  partnerData: attribute('partnerData'),
  lastLoginTime: shown('lastLoginAt', unixTime),
});

const filter = filterOf({
  idEqual: taken('knownAs', { read: (given, name) => [text.read(given, name)] }),
  idIn: taken('knownAs', commaList(text)),
  typeEqual: checked(only(PERSON)),
  ...status.filters,
  emailLike: taken('emailContains', text),
  emailStartsWith: taken('emailStartsWith', text),
  firstNameStartsWith: taken('firstNameStartsWith', text),
  lastNameStartsWith: taken('lastNameStartsWith', text),
  screenNameStartsWith: taken('screenNameStartsWith', text),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

/** An id must come to mean one user, and nobody else. */
const query = { distinctNames: true };

/** Clients send a user back whole. What they left as it was must not count as set, or `fullName` would stay behind. */
function changesTo(user: User, sent: Given): Given {
  const asShown: Given = { externalId: nameOfUser(user), fullName: user.fullName };
  return Object.fromEntries(Object.entries(sent).filter(([field, value]) => value !== asShown[field]));
}

const getOwnUser = aboutSessionUser(ours.getUser);

export const user: Service = {
  errors: { alreadyExists: 'DUPLICATE_USER_BY_ID' },
  actions: {
    add: action({
      takes: parameters({ user: table }),
      async run({ user: sent }, { call }) {
        const addressInId =
          typeof sent.externalId === 'string' && sent.externalId.includes('@') ? sent.externalId : undefined;
        const body = { ...sent, email: sent.email || addressInId };
        return table.write(await call(ours.createUser, { query, body }));
      },
    }),
    get: action({
      takes: parameters({ userId: optional(text) }),
      async run({ userId }, context) {
        const isOwn = userId === undefined || userId === context.session?.userName;
        return table.write(await (isOwn ? context.call(getOwnUser) : userNamed(context, userId)));
      },
    }),
    update: action({
      takes: parameters({ userId: text, user: table }),
      async run({ userId, user: sent }, context) {
        const found = await userNamed(context, userId);
        const body = changesTo(found, sent);
        if (Object.keys(body).length === 0) return table.write(found);
        return table.write(await context.call(ours.updateUser, { params: { id: found.id }, query, body }));
      },
    }),
    delete: action({
      takes: parameters({ userId: text }),
      async run({ userId }, context) {
        const found = await userNamed(context, userId);
        await context.call(ours.deleteUser, { params: { id: found.id } });
        return { ...table.write(found), status: DELETED };
      },
    }),
    list: listAction(ours.listUsers, 'KalturaUserListResponse', table, filter),
    notifyBan: action({
      takes: parameters({ userId: text }),
      async run({ userId }, context) {
        const { id } = await userNamed(context, userId);
        await context.call(sendBanNotice, { params: { id }, body: {} });
      },
    }),
  },
};
