import { z } from 'zod';
import { DISTRIBUTION_STATUSES } from '../../distribution/entry-distribution.js';
import { code, id, integerId, kind, lifeOf, readWith, word } from './event-kind.js';

const status = z.enum(DISTRIBUTION_STATUSES);
const parties = { entryId: id, distributionProfileId: integerId };

export const distributionEvents = readWith('distribution:read', {
  ...lifeOf('entryDistribution', "An entry's distribution", parties),
  'entryDistribution.statusChanged': kind("An entry's distribution moved on. With ready, the partner has it.", {
    ...parties,
    from: status,
    to: status,
    remoteId: id.nullable().describe("The partner's id for it."),
    errorCode: code,
  }),
  ...lifeOf('distributionProfile', 'A distribution profile', { providerType: word }),
  ...lifeOf('genericProvider', 'A generic provider'),
  ...lifeOf('genericAction', 'An action of a generic provider', { genericProviderId: integerId }),
  ...lifeOf('feed', 'A feed'),
  'hostKey.deleted': kind("A partner's SSH host key was forgotten.", { host: word, port: z.int() }),
});
