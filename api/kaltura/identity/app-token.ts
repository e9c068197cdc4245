import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../identity/app-tokens.js';
import { startAppTokenSession } from '../../identity/kaltura-sessions.js';
import { ids } from '../media/ids.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { alwaysIs, BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { optional, parameters } from '../protocol/parameters.js';
import { addAction, byIdAction, listAction, updateAction } from '../protocol/usual-actions.js';
import { OWNER_AND_TIMES } from '../protocol/usual-fields.js';
import { enumOf, integer, text, unixTime } from '../protocol/values.js';
import { sessionInfo, sessionSeconds, sessionType } from './session.js';

const ACTIVE = 2;

const { both, shown, derived } = fieldsOf<OutputOf<typeof ours.getAppToken> & { token?: string }>();

const table = objectOf('KalturaAppToken', {
  id: shown('id', text),
  token: shown('token', text),
  ...OWNER_AND_TIMES,
  status: derived(() => ACTIVE),
  description: both('description', text),
  hashType: both('hashType', enumOf({ md5: 'MD5', sha1: 'SHA1', sha256: 'SHA256', sha512: 'SHA512' })),
  expiry: both('expiresAt', {
    ...unixTime,
    read: (given, name) => (Number(given) === 0 ? null : unixTime.read(given, name)),
  }),
  sessionType: both('sessionType', sessionType),
  sessionUserId: both('sessionUserName', text),
  sessionDuration: both('sessionSeconds', { ...integer, ...sessionSeconds }),
  sessionPrivileges: both('sessionPrivileges', text),
});

const filter = filterOf({
  idEqual: taken('id', ids),
  idIn: taken('id', ids),
  statusEqual: alwaysIs(ACTIVE),
  statusIn: alwaysIs(ACTIVE),
  sessionUserIdEqual: taken('sessionUserName', text),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

export const appToken: Service = {
  errors: { notFound: 'APP_TOKEN_ID_NOT_FOUND' },
  actions: {
    add: addAction(ours.createAppToken, 'appToken', table),
    get: byIdAction(ours.getAppToken, table),
    update: updateAction(ours.updateAppToken, 'appToken', table),
    delete: byIdAction(ours.deleteAppToken),
    list: listAction(ours.listAppTokens, 'KalturaAppTokenListResponse', table, filter),
    startSession: action({
      takes: parameters({
        id: text,
        tokenHash: text,
        userId: optional(text),
        type: optional(sessionType),
        expiry: optional(sessionSeconds),
        sessionPrivileges: optional(text),
      }),
      errors: { unknownAppToken: 'APP_TOKEN_ID_NOT_FOUND', wrongTokenHash: 'INVALID_APP_TOKEN_HASH' },
      async run({ id, tokenHash, userId, type, expiry, sessionPrivileges }, { call, session }) {
        const wanted = { type, userName: userId, seconds: expiry, privileges: sessionPrivileges };
        const body = { ...wanted, ks: session?.ks, appTokenId: id, tokenHash };
        return sessionInfo.write(await call(startAppTokenSession, { body }));
      },
    }),
  },
};
