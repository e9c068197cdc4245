import { eventually } from './eventually.js';
import { kalturaPartner } from './kaltura.js';

/** As `distributionProfile[name]`, to any depth. */
export function bracketed(prefix, value): Record<string, any> {
  if (typeof value !== 'object' || value === null) return { [prefix]: value };
  return Object.assign({}, ...Object.entries(value).map(([key, inner]) => bracketed(`${prefix}[${key}]`, inner)));
}

/** One of the `contentDistribution_` services, called with forms. */
export function distributionService(caller, name) {
  const of = (action) => `contentDistribution_${name}.${action}`;
  const form = (given = {}) => Object.assign({}, ...Object.entries(given).map(([key, it]) => bracketed(key, it)));
  return {
    call: (action, given?) => caller.call(of(action), form(given)),
    attempt: (action, given?) => caller.attempt(of(action), form(given)),
    send: (action, given?) => caller.send(of(action), form(given)),
    idsFor: async (filter) => (await caller.call(of('list'), form({ filter }))).objects.map(({ id }) => id),
    until: (id, expected) =>
      eventually(async () => {
        const found = await caller.call(of('get'), { id });
        expect(found).toMatchObject(expected);
        return found;
      }),
  };
}

/** For each test, an admin session of its account and the five services. */
export function useDistributionServices(platform) {
  const kaltura: any = {};
  beforeEach(async () => {
    const partner = await kalturaPartner(platform.api);
    Object.assign(kaltura, {
      partner,
      providers: distributionService(partner, 'distributionProvider'),
      profiles: distributionService(partner, 'distributionProfile'),
      distributions: distributionService(partner, 'entryDistribution'),
      genericProviders: distributionService(partner, 'genericDistributionProvider'),
      genericActions: distributionService(partner, 'genericDistributionProviderAction'),
    });
  });
  return kaltura;
}
