import type { Database } from '../../db/database.js';

export const SHOWINGS = 125_000;
export const EVENTS_PER_SHOWING = 8;
const [ENTRIES, USERS, VIEWERS, CATEGORIES] = [2000, 5000, 40_000, 50];

/** The same UUID for the same text. */
const uuidOf = (text: string) => `overlay(overlay(md5(${text}) placing '4' from 13) placing '8' from 17)::uuid`;

/**
 * Writes events as the endpoint would have, spread over the last 29 days so that the usual period has them all. A few
 * entries and countries get most plays, and one viewer in eight is signed in.
 */
export async function storePlays({ $client: sql }: Database, accountId: number): Promise<void> {
  await sql.unsafe(`
    insert into users (id, account_id, email, full_name, company, title)
    select ${uuidOf(`'user' || n`)}, ${accountId}, 'viewer' || n || '@example.com', 'Viewer ' || n, 'Company ' || n % 300, 'Job ' || n % 20
    from generate_series(0, ${USERS - 1}) n;

    insert into entries (id, account_id, name, tags, owner_id, media_type, status, moderation_status, duration, created_at)
    select ${uuidOf(`'entry' || n`)}, ${accountId}, 'Talk ' || n, array['year ' || n % 5, 'topic ' || n % 40],
      ${uuidOf(`'user' || n % 200`)}, 'video', 'ready', 'autoApproved', 1800, now() - random() * interval '29 days'
    from generate_series(0, ${ENTRIES - 1}) n;

    insert into storage_changes (account_id, at, entry_id, kind, bytes)
    select account_id, created_at, id, kind, 1e8 * random() from entries, unnest('{flavor,flavor,thumbnail}'::text[]) kind;

    insert into categories (account_id, name, full_name)
    select ${accountId}, 'Track ' || n, 'Track ' || n from generate_series(1, ${CATEGORIES}) n;

    insert into category_entries (account_id, category_id, entry_id, status)
    select account_id, 1 + abs(hashtext(name)) % ${CATEGORIES}, id, 'active' from entries;

    with showings as (
      select ${uuidOf(`'play' || n`)} as play_id, now() - (${SHOWINGS} - n) * interval '28 days 23 hours' / ${SHOWINGS} - interval '8 minutes' as at,
        ${uuidOf(`'entry' || floor(random() ^ 3 * ${ENTRIES})`)} as entry_id, floor(random() * ${VIEWERS})::int as viewer,
        floor(random() ^ 3 * 60)::int as place
      from generate_series(1, ${SHOWINGS}) n
    ), placed as (
      select *, chr(65 + place / 8) || chr(65 + place % 8) as country from showings
    ), served as (
      insert into served_bytes (account_id, at, entry_id, country, bytes)
      select ${accountId}, date_bin('15 minutes', at, 'epoch'), entry_id, country, 5e7 * count(*) from placed group by 2, 3, 4
    )
    insert into playback_events (id, account_id, at, created_at, entry_id, play_id, viewer, person, device, browser, os, country, region, domain, type, amount)
    select gen_random_uuid(), ${accountId}, at + step * interval '1 minute', at + step * interval '1 minute', entry_id, play_id,
      hashint8extended(viewer, 0), case when viewer < ${USERS} then ${uuidOf(`'user' || viewer`)}::text end,
      ('{desktop,mobile,tablet}'::text[])[1 + viewer % 3], ('{Chrome,Safari,Firefox,Opera}'::text[])[1 + viewer % 4],
      ('{Windows,macOS,Linux,iOS,Android}'::text[])[1 + viewer % 5], country, country || '-' || viewer % 9,
      'site' || viewer % 25 || '.example.com', type, amount
    from placed, unnest(
      array['impression', 'play', 'progress', 'quartile', case when viewer % 10 = 0 then 'speed' else 'seek' end, 'progress', 'quartile', 'progress'],
      '{null,null,60,25,1.5,60,50,60}'::float8[]) with ordinality as steps (type, amount, step)`);
}
