import { and, asc, desc, eq, inArray, sql } from 'drizzle-orm';
import type { EntryDescription } from '../../domain/media/entry-description.js';
import { playbackUrl } from '../../domain/media/playback-url.js';
import { VISIBLE_STATUSES } from '../../domain/moderation/moderation-status.js';
import { builtOnce, type Scope } from '../database.js';
import { assets, categories, categoryEntries, entries } from './tables.js';

/** Whatever shows entries to viewers or partners filters by this. */
export const playable = and(
  eq(entries.status, 'ready'),
  inArray(entries.moderationStatus, [...VISIBLE_STATUSES]),
  sql`coalesce(${entries.startsAt} <= now(), true) and coalesce(${entries.endsAt} > now(), true)`,
);

const anyOfThem = sql`any(${sql.placeholder('ids')}::uuid[])`;

const readyAssets = builtOnce((db) =>
  db
    .select()
    .from(assets)
    .where(and(eq(assets.entryId, anyOfThem), eq(assets.status, 'ready')))
    .orderBy(desc(assets.isDefault), asc(assets.flavorParamsId), asc(assets.id))
    .prepare('ready_assets'),
);

const activeCategories = builtOnce((db) =>
  db
    .select({
      entryId: categoryEntries.entryId,
      category: { id: categories.id, name: categories.name, fullName: categories.fullName },
    })
    .from(categoryEntries)
    .innerJoin(categories, eq(categories.id, categoryEntries.categoryId))
    .where(and(eq(categoryEntries.entryId, anyOfThem), eq(categoryEntries.status, 'active')))
    .orderBy(categories.id)
    .prepare('active_categories'),
);

export const readActiveCategories = ({ db }: Scope, entryIds: string[]) =>
  activeCategories(db).execute({ ids: entryIds });

/** Adds their ready assets and active categories to entries, in two queries however many there are. */
export async function describeEntries(
  { db }: Scope,
  rows: (typeof entries.$inferSelect)[],
  publicUrl: string,
): Promise<EntryDescription[]> {
  const ids = rows.map(({ id }) => id);
  const [ready, memberships] = await Promise.all([
    readyAssets(db).execute({ ids }),
    activeCategories(db).execute({ ids }),
  ]);

  const described = new Map<string, EntryDescription>(
    rows.map((row) => [row.id, { ...row, categories: [], flavors: [], thumbnails: [], captions: [] }]),
  );
  for (const asset of ready)
    described.get(asset.entryId)?.[`${asset.kind}s`].push({ ...asset, url: playbackUrl(publicUrl, asset) });
  for (const { entryId, category } of memberships) described.get(entryId)?.categories.push(category);
  return [...described.values()];
}
