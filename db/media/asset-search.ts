import { eq, gte, lte } from 'drizzle-orm';
import type { AssetKind, AssetStatus } from '../../domain/media/asset.js';
import type { Scope } from '../database.js';
import { filter, readPage, type PageRequest, type SortFieldOf, type TimeFilters } from '../pagination.js';
import { partSeenBy, type Onlooker } from './entry-search.js';
import { assets } from './tables.js';

export const assetListing = {
  table: assets,
  key: assets.id,
  sortable: { createdAt: assets.createdAt, updatedAt: assets.updatedAt, size: assets.size },
};

interface AssetFilters extends TimeFilters {
  id?: string[];
  entryId?: string[];
  kind?: AssetKind[];
  status?: AssetStatus[];
  flavorParamsId?: number[];
  extension?: string[];
  sizeFrom?: number;
  sizeTo?: number;
}

export function listAssets(
  scope: Scope,
  query: PageRequest<SortFieldOf<typeof assetListing>> & AssetFilters,
  onlooker: Onlooker,
) {
  return readPage(scope, assetListing, query, [
    partSeenBy(scope, onlooker, assets.entryId, eq(assets.status, 'ready')),
    filter.oneOf(assets.id, query.id),
    filter.oneOf(assets.entryId, query.entryId),
    filter.oneOf(assets.kind, query.kind),
    filter.oneOf(assets.status, query.status),
    filter.oneOf(assets.flavorParamsId, query.flavorParamsId),
    filter.oneOf(assets.extension, query.extension),
    query.sizeFrom === undefined ? undefined : gte(assets.size, query.sizeFrom),
    query.sizeTo === undefined ? undefined : lte(assets.size, query.sizeTo),
    filter.times(assets, query),
  ]);
}
