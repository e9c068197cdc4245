import { expectProblem } from '../support/http-client.js';
import { usePlatform } from '../support/platform.js';
import { addresses } from '../support/sending.js';

const platform = usePlatform({ worker: false });

beforeEach(async () => {
  for (const [index, email] of addresses(7).entries())
    await platform.api.post('/users', { email, lastName: index % 2 ? 'Same' : null });
});

const emailsOf = (page) => page.items.map((user) => user.email);

test('a page says where it stands, and links to its neighbours with the filters kept', async () => {
  const page = await platform.api.get('/users?search=x.test&sort=email&pageSize=3&page=2');
  expect({ ...page, items: emailsOf(page) }).toMatchObject({
    items: ['p3@x.test', 'p4@x.test', 'p5@x.test'],
    total: 7,
    page: 2,
    pageSize: 3,
    totalPages: 3,
  });
  expect(page.links.previous).toBe('/api/v1/users?search=x.test&sort=email&pageSize=3&page=1');
  expect(await platform.api.get(page.links.next)).toMatchObject({
    items: [{ email: 'p6@x.test' }],
    nextCursor: null,
    links: { next: null },
  });
});

test('the newest come first unless asked otherwise', async () => {
  expect(emailsOf(await platform.api.get('/users'))).toEqual(addresses(7).toReversed());
});

test.each(['createdAt', '-updatedAt', 'lastName', '-lastName'])(
  'a cursor walks %s with no gap or repeat while rows are deleted',
  async (sort) => {
    const { api } = platform;
    const expected = emailsOf(await api.get(`/users?sort=${sort}`));
    let page = await api.get(`/users?sort=${sort}&pageSize=2`);
    const seen = emailsOf(page);
    for (let next = `/users?sort=${sort}&pageSize=2&cursor=${page.nextCursor}`; next; next = page.links.next) {
      await api.delete(`/users/${page.items[0].id}`);
      page = await api.get(next);
      seen.push(...emailsOf(page));
    }
    expect(seen).toEqual(expected);
  },
);

test('a cursor of another sort, or a made-up one, is refused', async () => {
  const { nextCursor } = await platform.api.get('/users?sort=email&pageSize=1');
  const forged = Buffer.from(JSON.stringify({ sort: 'updatedAt', page: 2, after: ['never', 'nobody'] })).toString(
    'base64url',
  );
  for (const cursor of [nextCursor, forged, 'x']) {
    expectProblem(await platform.api.request('GET', `/users?sort=updatedAt&cursor=${cursor}`), 400, 'INVALID_CURSOR');
  }
});

test.each(['page=0', 'pageSize=1001', 'page=1.5', 'sort=password', 'createdFrom=yesterday'])(
  '%s is refused',
  async (query) => {
    expectProblem(
      await platform.api.request('GET', `/users?${query}`),
      400,
      'VALIDATION_FAILED',
      new RegExp(`^${query.split('=')[0]}:`),
    );
  },
);
