import type { OutputOf } from '../../http/operation-runner.js';
import * as ours from '../../messaging/sender-domains.js';
import { action, type Service } from '../protocol/action.js';
import { KalturaException } from '../protocol/exception.js';
import { fieldsOf, objectOf } from '../protocol/fields.js';
import { addAction, ROW } from '../protocol/microservice-actions.js';
import { optional, parameters } from '../protocol/parameters.js';
import { text, verbatim } from '../protocol/values.js';

type Domain = OutputOf<typeof ours.getSenderDomain>;

const { both, shown } = fieldsOf<Domain>();

const table = objectOf<Domain>(undefined, {
  ...ROW,
  domain: both('domain', text),
  subdomain: both('subdomain', text),
  emailProviderId: both('emailProviderId', text),
  status: shown('status', text),
  records: shown('records', verbatim()),
});

const activate = action({
  takes: parameters({ domain: text, subdomain: optional(text) }),
  async run(named, { call, list }) {
    const [newest] = (await list(ours.listSenderDomains, { query: { ...named, sort: '-createdAt' } })).items;
    if (!newest) throw new KalturaException('OBJECT_NOT_FOUND', 'Give a domain and subdomain as they were added.');
    return table.write(await call(ours.activateSenderDomain, { params: { id: newest.id } }));
  },
});

export const domain: Service = { actions: { add: addAction(ours.addSenderDomain, table), activate } };
