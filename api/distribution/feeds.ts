import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Scope } from '../../db/database.js';
import { countCandidates, omissionsOf } from '../../db/distribution/feed-entries.js';
import * as stored from '../../db/distribution/feeds.js';
import { feedWarnings } from '../../domain/distribution/feeds/feed-needs.js';
import { FEED_DEFAULTS, feedUrl, type FeedSettings } from '../../domain/distribution/feeds/feed.js';
import { notFound, Problem } from '../../domain/engine/problem.js';
import type { ApiDependencies } from '../http/dependencies.js';
import { changesBody, id, idParams, integerIdText, requestBody } from '../http/fields.js';
import { fileAnswer } from '../http/file-answer.js';
import { by, listed, listOf, listQuery } from '../http/lists.js';
import { operation } from '../http/operation.js';
import { buildFeed } from './feed-document.js';
import { feedEntry, feedEntryCount, feedExample, feedFields, feedResource } from './feed-resource.js';
import { checkCode } from './shared-fields.js';

function present(feed: stored.FeedRow, { settings }: ApiDependencies) {
  return { ...feed, feedUrl: feedUrl(settings.publicUrl, feed), warnings: feedWarnings(feed) };
}

async function requireFeed(scope: Scope, feedId: string): Promise<stored.FeedRow> {
  return (await stored.findFeed(scope, feedId)) ?? notFound('feed');
}

async function checkStylesheet({ xslt, xsltEngine }: FeedSettings, { xml }: ApiDependencies): Promise<void> {
  if (xslt !== null) await checkCode(xml, 'xslt', { kind: 'stylesheet', source: xslt, engine: xsltEngine });
}

export const createFeed = operation({
  method: 'POST',
  path: '/feeds',
  permission: 'distribution:configure',
  summary: 'Create a feed',
  description: 'It is served at its feedUrl from then on. With no entryFilter, it lists every playable entry.',
  body: requestBody(
    { ...z.object(feedFields).partial().shape, name: feedFields.name, type: feedFields.type },
    feedExample,
  ),
  status: 201,
  output: feedResource,
  async handle({ scope, body, dependencies }) {
    const feed = await stored.createFeed(scope, { ...FEED_DEFAULTS, ...body });
    await checkStylesheet(feed, dependencies);
    return present(feed, dependencies);
  },
});

export const listFeeds = operation({
  method: 'GET',
  path: '/feeds',
  permission: 'distribution:read',
  summary: 'List feeds',
  query: listQuery(stored.feedListing, '-createdAt', {
    name: by.text.describe('Part of the name.'),
    type: by.anyOf(feedFields.type),
    source: by.anyOf(feedFields.source),
    ...by.creation,
    ...by.update,
  }),
  output: listOf(feedResource),
  handle: async (call) =>
    listed(call, await stored.listFeeds(call.scope, call.query), (feed) => present(feed, call.dependencies)),
});

export const getFeed = operation({
  method: 'GET',
  path: '/feeds/{id}',
  permission: 'distribution:read',
  summary: 'Get a feed',
  params: idParams,
  output: feedResource,
  handle: async ({ scope, params, dependencies }) => present(await requireFeed(scope, params.id), dependencies),
});

export const updateFeed = operation({
  method: 'PATCH',
  path: '/feeds/{id}',
  permission: 'distribution:configure',
  summary: 'Change a feed',
  description: 'A new entryFilter replaces the old one as a whole.',
  params: idParams,
  body: changesBody(feedFields, { limit: 50 }),
  output: feedResource,
  async handle({ scope, params, body, dependencies }) {
    const feed = await stored.updateFeed(scope, params.id, body);
    if ('xslt' in body || 'xsltEngine' in body) await checkStylesheet(feed, dependencies);
    return present(feed, dependencies);
  },
});

export const deleteFeed = operation({
  method: 'DELETE',
  path: '/feeds/{id}',
  permission: 'distribution:configure',
  summary: 'Delete a feed',
  description: 'Refused while a distribution profile sends to it.',
  params: idParams,
  refusals: [409],
  handle: ({ scope, params }) => stored.deleteFeed(scope, params.id),
});

export const countFeedEntries = operation({
  method: 'GET',
  path: '/feeds/{id}/entry-count',
  permission: 'distribution:read',
  summary: "Count a feed's entries",
  params: idParams,
  output: feedEntryCount,
  async handle({ scope, params, dependencies }) {
    const feed = await requireFeed(scope, params.id);
    const { total, withoutFlavor } = await countCandidates(scope, feed, dependencies.settings.publicUrl);
    const { listedIds } = await buildFeed(scope, feed, dependencies);
    return { totalEntryCount: total, actualEntryCount: listedIds.length, requireTranscodingCount: withoutFlavor };
  },
});

export const getFeedEntry = operation({
  method: 'GET',
  path: '/feeds/{id}/entries/{entryId}',
  permission: 'distribution:read',
  summary: 'See whether a feed lists an entry, and why not',
  params: z.object({ id, entryId: id }),
  output: feedEntry,
  async handle({ scope, params: { id: feedId, entryId }, dependencies }) {
    const feed = await requireFeed(scope, feedId);
    const reasons = await omissionsOf(scope, feed, entryId, dependencies.settings.publicUrl);
    if (reasons.length === 0) {
      const { listedIds, faults } = await buildFeed(scope, feed, dependencies);
      const fault = faults.get(entryId);
      if (fault) reasons.push({ code: 'stylesheetFailed', message: fault });
      else if (!listedIds.includes(entryId)) {
        reasons.push({ code: 'beyondLimit', message: `The feed ends after ${feed.limit} entries. Raise its limit.` });
      }
    }
    return { entryId, listed: reasons.length === 0, reasons };
  },
});

export const readFeed = operation({
  method: 'GET',
  path: '/public-feeds/{accountId}/{id}',
  permission: 'public',
  frequent: true,
  summary: 'Read a feed',
  description: "This is a feed's feedUrl. It answers If-None-Match, and ignores query parameters other than limit.",
  params: z.object({ accountId: integerIdText, id }),
  query: z.object({
    limit: z.coerce.number<number>().int().min(1).optional().describe("Lowers the feed's own limit."),
  }),
  output: fileAnswer('application/rss+xml', 'application/xml', 'application/json', 'text/plain'),
  async handle({ scope, params, query, dependencies }) {
    const feed = await requireFeed(scope, params.id);
    const limit = Math.min(feed.limit, query.limit ?? Infinity);
    const { document } = await buildFeed(scope, { ...feed, limit }, dependencies);
    if (!document) {
      const message = "The feed's stylesheet fails. Its owner can read why at /feeds/{id}/entries/{entryId}.";
      throw new Problem('unavailable', 'stylesheetFailed', message);
    }
    return { ...document, version: createHash('sha256').update(document.content).digest('base64url') };
  },
});
