import type { Services } from '../protocol/action.js';
import { entryDistribution } from './entry-distributions.js';
import { syndicationFeed } from './feeds.js';
import { genericDistributionProviderAction } from './generic-actions.js';
import { genericDistributionProvider } from './generic-providers.js';
import { distributionProfile } from './profiles.js';
import { distributionProvider } from './providers.js';

export const DISTRIBUTION_SERVICES: Services = {
  contentDistribution_distributionProvider: distributionProvider,
  contentDistribution_distributionProfile: distributionProfile,
  contentDistribution_entryDistribution: entryDistribution,
  contentDistribution_genericDistributionProvider: genericDistributionProvider,
  contentDistribution_genericDistributionProviderAction: genericDistributionProviderAction,
  syndicationFeed,
};
