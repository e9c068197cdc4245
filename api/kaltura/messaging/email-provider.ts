import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../messaging/email-providers.js';
import { action, type Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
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
import { optional, parameters } from '../protocol/parameters.js';
import { clearable, flag, text, verbatim } from '../protocol/values.js';
import { DEFAULT_LIMIT, texts } from './rows.js';

/** Owns the provider that all partners share. */
const SHARED_PARTNER = 0;

type Provider = Omit<OutputOf<typeof ours.lookUpEmailProvider>, 'resolvedBy'>;

const { both, shown, derived } = fieldsOf<Provider>();

const table = objectOf<Provider>(undefined, {
  ...ROW,
  partnerId: derived(({ accountId }) => accountId ?? SHARED_PARTNER),
  type: both('type', text),
  apiKey: taken('apiKey', text),
  sendgridWebhookKey: taken('sendgridWebhookKey', clearable),
  domains: both('domains', texts),
  defaultSender: both('defaultSender', clearable),
  unsubscribeClickTracking: both('unsubscribeClickTracking', flag),
  overrideResidency: both('overrideResidency', clearable),
  status: shown('status', text),
  webhookUrl: shown('webhookUrl', text),
  warnings: shown('warnings', verbatim()),
  version: VERSION,
});

const filter = filterOf({
  idIn: taken('id', texts),
  type: taken('type', text),
  status: taken('status', text),
  ...BY_ISO_TIMES,
});

type Assignment = OutputOf<typeof ours.assignEmailProvider>;

const ofAssignment = fieldsOf<Assignment>().shown;

const assignment = objectOf<Assignment>('EmailProviderAssignmentRule', {
  ...ROW,
  emailProviderId: ofAssignment('emailProviderId', text),
  appGuid: ofAssignment('appGuid', text),
  version: VERSION,
});

export const emailProvider: Service = {
  actions: {
    add: addAction(ours.createEmailProvider, table),
    get: byIdAction(ours.getEmailProvider, table),
    update: updateAction(ours.updateEmailProvider, table),
    delete: byIdAction(ours.deleteEmailProvider),
    list: listAction(ours.listEmailProviders, table, filter, DEFAULT_LIMIT),
    enable: byIdAction(ours.enableEmailProvider, table),
    disable: byIdAction(ours.disableEmailProvider, table),
    lookup: action({
      takes: parameters({ appGuid: optional(text) }),
      run: async (query, { call }) => table.write(await call(ours.lookUpEmailProvider, { query })),
    }),
    emailProviderAssignment: action({
      takes: { ...parameters({ id: text, appGuid: text }), theirNames: { emailProviderId: 'id' } },
      run: async ({ id: emailProviderId, appGuid }, { call }) =>
        assignment.write(await call(ours.assignEmailProvider, { body: { emailProviderId, appGuid } })),
    }),
  },
};
