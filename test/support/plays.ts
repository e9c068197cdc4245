import { randomUUID } from 'node:crypto';
import { httpClient } from './http-client.js';
import { kalturaPartner } from './kaltura.js';
import { storeEntry } from './stored-entries.js';

export const BEHIND_A_PROXY = { TRUST_PROXY: '1', COUNTRY_HEADER: 'CF-IPCountry', REGION_HEADER: 'CF-Region-Code' };

const AGENTS = {
  windows:
    'Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36',
  linux: 'Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0',
  iPhone:
    'Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Mobile/15E148 Safari/604.1',
  iPad: 'Mozilla/5.0 (iPad; CPU OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Mobile/15E148 Safari/604.1',
  crawler: 'Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)',
};

/** What a player reports of one showing. With no `seconds`, nobody pressed play. */
export function eventsOfPlay(entry, { at, seconds = 0, reached = 0, more = [] }: any = {}) {
  const playId = randomUUID();
  const halves = [seconds / 2, seconds / 2].map((half) => ({ type: 'progress', seconds: half }));
  return [
    { type: 'impression' },
    ...(seconds ? [{ type: 'play' }, ...halves] : []),
    ...[25, 50, 75, 100].filter((value) => value <= reached).map((value) => ({ type: 'quartile', value })),
    ...more,
  ].map((event) => ({ id: randomUUID(), entryId: entry.id, playId, occurredAt: at, ...event }));
}

export function sendEvents(
  client,
  events,
  { viewerId = 'one', agent = 'windows', place = '', site = 'a.test', headers }: any = {},
) {
  const [country, region] = place.split('-');
  return client.request('POST', '/analytics/playback-events', {
    body: { viewerId, events },
    headers: {
      'user-agent': AGENTS[agent],
      origin: `https://${site}`,
      ...(country && { 'cf-ipcountry': country }),
      ...(region && { 'cf-region-code': region }),
      ...headers,
    },
  });
}

export async function play(client, entry, how: any = {}) {
  const events = eventsOfPlay(entry, how);
  expect((await sendEvents(client, events, how)).body).toEqual({ recorded: events.length, ignored: 0 });
}

export const KNOWN_WEEK = { dateFrom: '2025-03-01', dateTo: '2025-03-07' };

/** In KNOWN_WEEK: five impressions, and four plays of 20 minutes in all by three viewers. In the week before: one play. */
export async function feedKnownPlays(platform) {
  const { api } = platform;
  const ana = await api.post('/users', { email: 'ana@x.test', firstName: 'Ana', lastName: 'Berg' });
  const ben = await api.post('/users', { email: 'ben@x.test', firstName: 'Ben', company: 'Acme', title: 'Engineer' });
  const keynote = await storeEntry(platform, api, {
    name: 'Keynote <b>',
    ownerId: ana.id,
    tags: ['opening'],
    duration: 600,
  });
  const workshop = await storeEntry(platform, api, { name: '=Workshop', ownerName: 'carl', mediaType: 'audio' });
  const talks = await api.post('/categories', { name: 'Talks' });
  const main = await api.post('/categories', { name: 'Main stage', parentId: talks.id });
  await api.post(`/categories/${main.id}/entries`, { entryId: keynote.id });
  await api.post(`/categories/${talks.id}/entries`, { entryId: workshop.id });
  const partner = await kalturaPartner(api);
  const asBen = httpClient(platform.url, (await partner.asAdmin({ userId: ben.email })).ks);

  const french = { viewerId: 'two', agent: 'iPhone', place: 'FR', site: 'b.test' };
  const more = [{ type: 'share' }, { type: 'speed', value: 1.5 }, { type: 'seek' }];
  await play(api, keynote, { at: '2025-03-03T10:00:00Z', seconds: 600, reached: 100, place: 'DE-BY', more });
  await play(api, workshop, { at: '2025-03-03T18:40:00Z', seconds: 120, reached: 25, place: 'DE-BY' });
  await play(api, keynote, {
    ...french,
    at: '2025-03-04T09:00:00Z',
    seconds: 300,
    reached: 50,
    more: [{ type: 'download' }],
  });
  await play(api, keynote, { viewerId: 'three', agent: 'iPad', place: 'US-CA', at: '2025-03-04T12:00:00Z' });
  await play(asBen, keynote, { agent: 'linux', place: 'DE-BE', at: '2025-03-05T12:00:00Z', seconds: 180, reached: 25 });
  await play(api, keynote, { ...french, at: '2025-02-25T09:00:00Z', seconds: 60 });
  return { ana, ben, keynote, workshop, talks, main, partner, ks: partner.ks };
}

export const reportOf = (api, name, query = {}) =>
  api.get(`/analytics/${name}?${new URLSearchParams(query).toString()}`);
export const totalsOf = async (api, name, query = {}) => (await reportOf(api, name, query)).rows[0].values;

/** Each row as its name and its values, in order. */
export async function rowsOf(api, name, query) {
  const { rows } = await reportOf(api, name, query);
  return rows.map(({ key, label, values }) => [label ?? key, ...Object.values(values)]);
}
