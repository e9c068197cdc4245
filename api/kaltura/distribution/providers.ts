import type { ProviderType } from '../../../domain/distribution/profile.js';
import { listProviders } from '../../distribution/profiles.js';
import type { ItemOf, Service } from '../protocol/action.js';
import { fieldsOf, objectOf, taken } from '../protocol/fields.js';
import { filterOf } from '../protocol/lists.js';
import { listAction } from '../protocol/usual-actions.js';
import { enumOf, flag } from '../protocol/values.js';

type Provider = ItemOf<typeof listProviders>;

export const providerType = enumOf<ProviderType>({
  generic: 1,
  syndication: 2,
  podcast: 'podcastDistribution.PODCAST',
  ftp: 'ftpDistribution.FTP',
  ftpScheduled: 'ftpDistribution.FTP_SCHEDULED',
  youtube: 'youtubeApiDistribution.YOUTUBE_API',
  facebook: 'facebookDistribution.FACEBOOK',
  crossAccount: 'crossKalturaDistribution.CROSS_KALTURA',
});

const NAMES: Record<ProviderType, string> = {
  generic: 'Generic',
  syndication: 'Syndication',
  podcast: 'Podcast',
  ftp: 'Ftp',
  ftpScheduled: 'FtpScheduled',
  youtube: 'YoutubeApi',
  facebook: 'Facebook',
  crossAccount: 'CrossKaltura',
};

const { shown, derived } = fieldsOf<Provider>();

const table = objectOf<Provider>(({ type }) => `Kaltura${NAMES[type]}DistributionProvider`, {
  type: shown('type', providerType),
  name: derived(({ type }) => (type === 'generic' ? 'Default' : NAMES[type])),
  scheduleUpdateEnabled: shown('schedulesSunrise', flag),
});

const filter = filterOf({ typeEqual: taken('type', providerType.anyOf), typeIn: taken('type', providerType.anyOf) });

export const distributionProvider: Service = {
  actions: { list: listAction(listProviders, 'KalturaDistributionProviderListResponse', table, filter) },
};
