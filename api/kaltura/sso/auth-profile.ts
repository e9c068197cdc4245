import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../sso/broker/auth-profiles.js';
import { configChanges } from '../../sso/broker/strategy-config.js';
import type { Service } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { fieldsOf, inputOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf } from '../protocol/lists.js';
import {
  addAction,
  BY_ISO_TIMES,
  byIdAction,
  listAction,
  ROW,
  updateAction,
  VERSION,
} from '../protocol/microservice-actions.js';
import { flag, integer, text, verbatim, type Codec } from '../protocol/values.js';
import { AUTH_STRATEGIES, PROVIDER_TYPES } from '../../../domain/sso/auth-profile.js';

type Profile = OutputOf<typeof ours.getAuthProfile>;

const { both, shown } = fieldsOf<Profile>();

/** These two have an error code of their own. */
const oneOf = (words: readonly string[], code: string): Codec<string> => ({
  ...text,
  read: (given, name) => words.find((word) => word === given) ?? refuse(code, name, `Give one of ${words.join(', ')}.`),
});

const config = inputOf(
  Object.fromEntries(Object.keys(configChanges.shape).map((name) => [name, taken(name, verbatim())])),
  { nullClears: true },
);

const table = objectOf<Profile>('AuthProfile', {
  ...ROW,
  version: VERSION,
  name: both('name', text),
  description: both('description', text),
  status: both('status', text),
  providerType: both('providerType', oneOf(PROVIDER_TYPES, 'INVALID_PROVIDER_TYPE')),
  authStrategy: both('authStrategy', oneOf(AUTH_STRATEGIES, 'INVALID_AUTH_STRATEGY')),
  authStrategyConfig: {
    ...shown('authStrategyConfig', verbatim()),
    // Field by field, so that it joins the row below. Scripts save a profile before they have its certificate.
    read: (given, name) => ({
      ...Object.fromEntries(
        Object.entries(config.read(given, name)).map(([field, value]) => [`authStrategyConfig.${field}`, value]),
      ),
      allowPlaceholderCertificate: true,
    }),
  },
  disableRequestedAuthnContext: taken('authStrategyConfig.disableRequestedAuthnContext', flag),
  publicKey: shown('spCertificate', { write: ({ pem }) => pem }),
  isAdminProfile: both('isAdminProfile', flag),
  createNewUser: both('createNewUser', flag),
  createNewGroups: both('createNewGroups', flag),
  removeFromExistingGroups: both('removeFromExistingGroups', flag),
  userGroupsSyncAll: both('userGroupsSyncAll', flag),
  userIdAttribute: both('userIdAttribute', text),
  userAttributeMappings: both('userAttributeMappings', verbatim()),
  userGroupMappings: both('userGroupMappings', verbatim()),
  ksPrivileges: { ...taken('privileges', text), write: ({ privileges }) => privileges ?? '' },
  syncDelayTimeoutMin: both('syncDelayTimeoutMin', integer),
  emailDomains: both('emailDomains', verbatim()),
  organizationIds: both('organizationIds', verbatim()),
});

const filter = filterOf({
  providerType: taken('providerType', text),
  authStrategy: taken('authStrategy', text),
  status: taken('status', text),
  ...BY_ISO_TIMES,
});

export const authProfile: Service = {
  errors: { wrongStrategy: ['WRONG_STRATEGY', 400] },
  actions: {
    add: addAction(ours.createAuthProfile, table),
    get: byIdAction(ours.getAuthProfile, table),
    list: listAction(ours.listAuthProfiles, table, filter),
    update: updateAction(ours.updateAuthProfile, table),
    delete: byIdAction(ours.deleteAuthProfile),
    generatePvKeys: byIdAction(ours.generateAuthProfileKeys, table),
  },
};
