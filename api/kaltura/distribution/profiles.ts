import { styledBy } from '../../../domain/distribution/feeds/feed.js';
import { createFeed, deleteFeed } from '../../distribution/feeds.js';
import * as ours from '../../distribution/profiles.js';
import { action, type Context, type Service } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { taken } from '../protocol/fields.js';
import { BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { parameters } from '../protocol/parameters.js';
import { byIdAction, listAction } from '../protocol/usual-actions.js';
import { text } from '../protocol/values.js';
import { PROFILE_CLASSES, profileStatus, profileTable, type SentProfile } from './profile-fields.js';
import type { Profile } from './profile-settings.js';
import { providerType } from './providers.js';
import { integers, withoutFixed } from './shared-fields.js';

const filter = filterOf({
  idEqual: taken('id', integers),
  idIn: taken('id', integers),
  statusEqual: taken('status', profileStatus.anyOf),
  statusIn: taken('status', profileStatus.anyOf),
  providerTypeEqual: taken('providerType', providerType.anyOf),
  providerTypeIn: taken('providerType', providerType.anyOf),
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ createdAt: 'createdAt', updatedAt: 'updatedAt' }),
});

/** On Kaltura, a syndication or podcast profile brings its feed with it. */
async function add(
  { types: [type], fields: { feedXslt, ...fields } }: SentProfile,
  { call }: Context,
): Promise<Profile> {
  const body = { providerType: type, ...fields };
  const needsFeed = (type === 'syndication' || type === 'podcast') && !fields.settings?.feedId;
  if (feedXslt && !needsFeed)
    refuse('INVALID_FIELD_VALUE', 'distributionProfile[xsl]', 'Give xsl or feedId, not both.');
  if (!needsFeed) return call(ours.createDistributionProfile, { body });

  const kind = type === 'podcast' ? { type } : styledBy(feedXslt ?? null);
  const { id } = await call(createFeed, { body: { name: fields.name, source: 'distributions', ...kind } });
  try {
    return await call(ours.createDistributionProfile, { body: { ...body, settings: { feedId: id } } });
  } catch (error) {
    await call(deleteFeed, { params: { id } });
    throw error;
  }
}

async function update(id: string, { types, fields }: SentProfile, { call }: Context) {
  const current = await call(ours.getDistributionProfile, { params: { id } });
  if (!types.includes(current.providerType)) {
    const { objectType } = PROFILE_CLASSES[current.providerType];
    refuse('INVALID_OBJECT_TYPE', 'distributionProfile[objectType]', `This profile is a ${objectType}.`);
  }
  const body = withoutFixed(fields, current, { providerType: 'distributionProfile[providerType]' });
  return call(ours.updateDistributionProfile, { params: { id }, body });
}

export const distributionProfile: Service = {
  errors: {
    notFound: 'DISTRIBUTION_PROFILE_NOT_FOUND',
    unknownProvider: 'GENERIC_DISTRIBUTION_PROVIDER_NOT_FOUND',
    unknownFeed: 'INVALID_FEED_ID',
    notUpdatable: 'PROPERTY_VALIDATION_NOT_UPDATABLE',
  },
  actions: {
    add: action({
      takes: parameters({ distributionProfile: profileTable }),
      run: async (given, context) => profileTable.write(await add(given.distributionProfile, context)),
    }),
    get: byIdAction(ours.getDistributionProfile, profileTable),
    list: listAction(ours.listDistributionProfiles, 'KalturaDistributionProfileListResponse', profileTable, filter),
    update: action({
      takes: parameters({ id: text, distributionProfile: profileTable }),
      run: async (given, context) => profileTable.write(await update(given.id, given.distributionProfile, context)),
    }),
    updateStatus: action({
      takes: parameters({ id: text, status: profileStatus }),
      run: async ({ id, status }, { call }) =>
        profileTable.write(await call(ours.updateDistributionProfile, { params: { id }, body: { status } })),
    }),
    delete: byIdAction(ours.deleteDistributionProfile),
  },
};
