import { endKalturaSession, startKalturaSession, startWidgetSession } from '../../identity/kaltura-sessions.js';
import { listPrivileges } from '../../../domain/identity/kaltura-session.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { action, type Service } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { fieldsOf, objectOf } from '../protocol/fields.js';
import { optional, parameters } from '../protocol/parameters.js';
import { enumOf, integer, text, unixTime, type Reader } from '../protocol/values.js';

export const sessionType = enumOf({ user: 0, admin: 2 });

/** Clients send 0 for "as long as usual". */
export const sessionSeconds: Reader<number | undefined> = {
  theirNames: { seconds: 'expiry' },
  read: (given, name) => integer.read(given, name) || undefined,
};

const { shown } = fieldsOf<OutputOf<typeof startKalturaSession>>();

export const sessionInfo = objectOf('KalturaSessionInfo', {
  ks: shown('ks', text),
  sessionType: shown('type', sessionType),
  partnerId: shown('accountId', integer),
  userId: shown('userName', text),
  expiry: shown('expiresAt', unixTime),
  privileges: shown('privileges', text),
});

const start = action({
  open: true,
  takes: parameters({
    secret: text,
    userId: optional(text),
    type: optional(sessionType),
    expiry: optional(sessionSeconds),
    privileges: optional(text),
  }),
  errors: { wrongSecret: 'START_SESSION_ERROR', unknownAccount: 'START_SESSION_ERROR' },
  async run({ userId: userName, expiry: seconds, ...rest }, { call, partnerId }) {
    if (partnerId === undefined) refuse('MISSING_MANDATORY_PARAMETER', 'partnerId', 'This parameter is required.');
    const accountId = integer.read(partnerId, 'partnerId');
    return (await call(startKalturaSession, { accountId, body: { ...rest, userName, seconds } })).ks;
  },
});

const startWidget = action({
  open: true,
  takes: parameters({ widgetId: text, expiry: optional(sessionSeconds) }),
  errors: { unknownAccount: 'INVALID_WIDGET_ID', noKalturaSecrets: 'INVALID_WIDGET_ID' },
  async run({ widgetId, expiry: seconds }, { call }) {
    if (!/^_\d{1,9}$/.test(widgetId)) refuse('INVALID_WIDGET_ID', 'widgetId', 'Give _ and the partner id, as in _101.');
    const { accountId, ks } = await call(startWidgetSession, {
      accountId: Number(widgetId.slice(1)),
      body: { seconds },
    });
    return { partnerId: accountId, ks, userId: '0', objectType: 'KalturaStartWidgetSessionResponse' };
  },
});

const get = action({
  takes: parameters({ session: optional(text) }),
  async run({ session: asked }, { session }) {
    if (!session || (asked ?? session.ks) !== session.ks)
      refuse('INVALID_FIELD_VALUE', 'session', 'A session can describe only itself. Send this one as ks.');
    const { expiresAt, privileges } = session;
    return sessionInfo.write({
      ...session,
      expiresAt: expiresAt.toISOString(),
      privileges: listPrivileges(privileges),
    });
  },
});

const end = action({
  takes: parameters({}),
  run: (_, { call, session }) => call(endKalturaSession, { body: { ks: session?.ks } }),
});

export const session: Service = { actions: { start, startWidgetSession: startWidget, get, end } };
