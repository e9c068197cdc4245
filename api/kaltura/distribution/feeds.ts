import type { EntryFilter } from '../../../domain/distribution/feeds/feed.js';
import * as ours from '../../distribution/feeds.js';
import type { OutputOf } from '../../http/operation-runner.js';
import { action, type Service } from '../protocol/action.js';
import { refuse } from '../protocol/exception.js';
import { BY_CREATION, BY_UPDATE, filterOf, orderBy } from '../protocol/lists.js';
import { parameters } from '../protocol/parameters.js';
import { byIdAction, listAction } from '../protocol/usual-actions.js';
import { text } from '../protocol/values.js';
import { unseenPartsOf } from './feed-entry-filter.js';
import { classOf, feedTable } from './feed-fields.js';

const filter = filterOf({
  ...BY_CREATION,
  ...BY_UPDATE,
  orderBy: orderBy({ createdAt: 'createdAt', updatedAt: 'updatedAt', name: 'name' }),
});

const entryCount = {
  write: (counts: OutputOf<typeof ours.countFeedEntries>) => ({
    ...counts,
    objectType: 'KalturaSyndicationFeedEntryCount',
  }),
};

export const syndicationFeed: Service = {
  errors: { notFound: 'INVALID_FEED_ID', unknownCategory: 'CATEGORY_NOT_FOUND' },
  actions: {
    add: action({
      takes: parameters({ syndicationFeed: feedTable }),
      run: async ({ syndicationFeed: { sentAs, fields } }, { call }) =>
        feedTable.write(await call(ours.createFeed, { body: { ...sentAs.implied, ...fields } })),
    }),
    get: byIdAction(ours.getFeed, feedTable),
    list: listAction(ours.listFeeds, 'KalturaBaseSyndicationFeedListResponse', feedTable, filter),
    update: action({
      takes: parameters({ id: text, syndicationFeed: feedTable }),
      async run({ id, syndicationFeed: { sentAs, fields } }, { call }) {
        const current = await call(ours.getFeed, { params: { id } });
        if (sentAs !== classOf(current))
          refuse(
            'INVALID_OBJECT_TYPE',
            'syndicationFeed[objectType]',
            `This feed is a ${classOf(current).objectType}.`,
          );
        if ('entryFilter' in fields)
          fields.entryFilter = { ...unseenPartsOf(current.entryFilter), ...(fields.entryFilter as EntryFilter) };
        return feedTable.write(await call(ours.updateFeed, { params: { id }, body: fields }));
      },
    }),
    delete: byIdAction(ours.deleteFeed),
    getEntryCount: byIdAction(ours.countFeedEntries, entryCount, 'feedId'),
  },
};
